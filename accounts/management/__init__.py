"""The command line of the accounts app."""
