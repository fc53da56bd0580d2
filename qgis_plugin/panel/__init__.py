"""The dock panel: its tabs, and the page that it prints."""
