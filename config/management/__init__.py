"""The command line of the project as a whole."""
