"""HTML for people to read."""
