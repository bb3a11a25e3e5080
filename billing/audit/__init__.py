"""Checks bills against the tariff: our own in `verifying`, and another system's in `other_bills`. It only reads."""
