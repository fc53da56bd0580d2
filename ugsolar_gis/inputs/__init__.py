"""Open the user's files: one reader for each kind."""
