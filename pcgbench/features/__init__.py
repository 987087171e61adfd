"""Feature blocks, one module each."""
