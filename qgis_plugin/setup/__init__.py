"""Set up: a private Python environment for the toolkit."""
