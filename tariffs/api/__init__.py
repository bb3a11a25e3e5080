"""The public API of offerings and their prices. It only shows."""
