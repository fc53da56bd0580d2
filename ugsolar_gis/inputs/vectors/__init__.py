"""Vector layers, and the zones made from them."""
