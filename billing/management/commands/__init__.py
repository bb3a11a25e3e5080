"""Commands to import, bill, check and export. Each reads its arguments and calls the package that does the work."""
