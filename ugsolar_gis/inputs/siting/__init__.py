"""What a search for sites must avoid or be near."""
