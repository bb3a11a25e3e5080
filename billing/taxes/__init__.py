"""Saving surcharges, taxes and exemptions. It writes; the arithmetic is in `billing.rating.surcharges`."""
