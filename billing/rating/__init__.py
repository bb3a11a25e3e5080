"""The arithmetic of usage, outage credits, adjustments and surcharges."""
