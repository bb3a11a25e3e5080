"""What users are told when the database is busy."""

import sqlite3
from contextlib import closing, contextmanager

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test import Client

from accounts.models import Account, User
from common import busy
from tests.carrier import Carrier
from tests.desk import signed_in, with_token


@contextmanager
def another_writer():
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as other, connection.cursor() as cursor:
        other.execute("BEGIN IMMEDIATE")
        cursor.execute("PRAGMA busy_timeout = 1")
        try:
            yield
        finally:
            cursor.execute("PRAGMA busy_timeout = 20000")


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL has no one lock for all writers.")
def test_a_locked_database_asks_everyone_to_try_again(transactional_db, tmp_path):
    Account.objects.create(code="A1", name="Example Co", email="billing@example.com")
    boss = User.objects.create_superuser("boss@example.com", "a long enough one")
    visitor, reader, program = Client(), signed_in(boss), with_token(boss)
    visitor.raise_request_exception = program.raise_request_exception = False
    payment = {"account": "A1", "reference": "P1", "received_on": "2026-03-01", "amount": "5"}
    with another_writer():
        page = visitor.post("/sign-in/", {"login": boss.email, "password": "a long enough one"})
        answer = program.post("/api/v1/payments/", payment, content_type="application/json")
        with pytest.raises(CommandError, match="busy with a long job"):
            Carrier(tmp_path).pay("5", "2026-03-01")
        assert reader.get("/admin/accounts/account/").status_code == 200
    assert (page.status_code, page["Retry-After"], "busy with a long job" in page.text) == (503, "60", True)
    assert (answer.status_code, answer.json()["errors"][0]["code"]) == (503, "busy")
    assert program.post("/api/v1/payments/", payment, content_type="application/json").status_code == 201


def test_another_fault_of_the_database_is_not_called_busy(db):
    with pytest.raises(Exception, match="nowhere") as caught, connection.cursor() as cursor:
        cursor.execute("SELECT * FROM nowhere")
    assert not busy.was_busy(caught.value)
