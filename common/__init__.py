"""What every app builds on: money, periods, table files, bulk writes, the outbox, and bases for admin and API.

It imports no other app. `money` and `periods` are pure, and the only tables that it owns are those in `models`.
"""
