"""The command line of the orders app, which is all in `commands`."""
