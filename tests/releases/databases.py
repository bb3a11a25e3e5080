"""Makes the empty database that a released commit fills."""

import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg

from tests.releases.checkouts import CannotCheck


@contextmanager
def scratch_database(server_url):
    """Yield the DATABASE_URL of a new database on a PostgreSQL server, and drop the database afterwards.

    With no server the URL is blank, which means SQLite in TARIFFBOOK_HOME."""
    if not server_url:
        yield ""
        return
    name = f"tariffbook_releases_{secrets.token_hex(4)}"
    _execute(server_url, f"CREATE DATABASE {name}")
    try:
        yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
    finally:
        _execute(server_url, f"DROP DATABASE {name} WITH (FORCE)")


def _execute(server_url, statement):
    try:
        with psycopg.connect(server_url, autocommit=True) as connection:
            connection.execute(statement)
    except psycopg.Error as error:
        raise CannotCheck(f"{statement} failed: {error}") from error
