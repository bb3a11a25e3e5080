"""The arithmetic of a bill: what is due for a period, and how that differs from what was billed.

It is pure: it imports no Django, reads no clock and makes no query.
"""
