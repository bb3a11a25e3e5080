"""Overrides of Django's date formats, with a package for each language. They are constants only."""
