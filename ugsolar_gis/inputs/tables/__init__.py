"""Site lists and station records. Start at ``table``."""
