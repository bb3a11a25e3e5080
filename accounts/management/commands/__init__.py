"""Commands that write accounts and users."""
