"""The sunshine and clearness models, and fitting them."""
