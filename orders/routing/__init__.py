"""Routing plans, which send calls to one number on to others by the caller's ZIP code, the time and the date.

`store` and `files` read and write the database. The other modules are pure.
"""
