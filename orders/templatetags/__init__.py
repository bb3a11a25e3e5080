"""Template filters for quotes."""
