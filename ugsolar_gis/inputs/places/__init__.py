"""Places, as coordinates, names or lists."""
