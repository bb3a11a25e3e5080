"""Telling a busy SQLite database from a broken one."""

import sqlite3

MESSAGE = "The database is busy with a long job, such as an import. Try again when that is over."


def was_busy(error: BaseException | None) -> bool:
    """Say whether an error comes of waiting too long for SQLite's one write lock."""
    while error:
        if isinstance(error, sqlite3.OperationalError):
            return getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY")
        error = error.__cause__ or error.__context__
    return False
