"""The app's management commands, in `commands`."""
