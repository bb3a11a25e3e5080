"""The guidebooks that ship with Tariffbook.

`files` parses them, `comparing` sets them beside the database, and `loading` publishes what differs or, once anyone has
been billed, has `proposing` draft it for review.
"""
