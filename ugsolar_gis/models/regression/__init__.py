"""The papers' forms: fitting them, scoring them and storing the result."""
