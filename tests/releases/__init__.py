"""Checks that each released commit's data and interfaces still work. docs/upgrading.md describes the check."""
