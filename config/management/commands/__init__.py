"""Commands that span several apps, and write through them."""
