"""Writing things whole, and knowing what built them."""
