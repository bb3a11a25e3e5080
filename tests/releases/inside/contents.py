"""Reads what the database holds: as raw tables, as exports, and as orders and invoices."""

import csv
import io
from decimal import Decimal

from django.core.management import get_commands
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.test import Client

from accounts.models import Membership, User
from billing.models import Invoice
from orders.models import Order
from tests.releases.inside import TODAY, run

# An export that is not listed is run once, with no arguments.
EXPORT_ARGUMENTS = {
    # As known between filling and upgrading, since `load_guidebooks` may rightly correct a bundled price.
    "export_prices": [f"--on {day} --known-at {TODAY}T16:00Z" for day in ("2012-01-01", TODAY, "2027-01-01")],
    "export_routing": ["S2015 --on 2026-01-01", f"S2015 --on {TODAY}"],
}


def tables():
    """Return every table's rows by primary key. It reads with SQL, so that no model can hide a column."""
    found = {}
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            key_columns = connection.introspection.get_primary_key_columns(cursor, table)
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            columns = [column[0] for column in cursor.description]
            found[table] = {}
            for values in cursor.fetchall():
                row = dict(zip(columns, map(_as_text, values), strict=True))
                found[table]["/".join(row[column] for column in key_columns)] = row
    return found


def _as_text(value):
    if value is None:
        return None
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"  # A column may gain decimal places.
    return str(value)


def data_to_be_moved():
    """Return the tables and columns that the unapplied migrations name in their `moves_data`."""
    executor = MigrationExecutor(connection)
    names = []
    for migration, _backwards in executor.migration_plan(executor.loader.graph.leaf_nodes()):
        names.extend(getattr(migration, "moves_data", ()))
    return names


def export_lines():
    """Yield command lines that run every export command of this version."""
    for command in sorted(get_commands()):
        if command.startswith("export_"):
            for arguments in EXPORT_ARGUMENTS.get(command, [""]):
                yield f"{command} {arguments}".strip()


def export(line):
    return list(csv.DictReader(io.StringIO(run(*line.split()))))


def orders():
    return Order.objects.order_by("pk")


def read_order(order):
    """Parse an order's stored request and quote, and return what was understood of them."""
    return {"request": order.request.model_dump(mode="json"), "quote": order.quote.as_json()}


def invoices():
    return Invoice.objects.order_by("number")


def render_invoice(invoice):
    """Open an invoice's page and its PDF, as a user of its account."""
    reader, _created = User.objects.get_or_create(email="reader@example.com")
    Membership.objects.get_or_create(user=reader, account=invoice.account)
    browser = Client(SERVER_NAME="localhost")
    browser.force_login(reader)
    for path in (f"/invoices/{invoice.number}/", f"/invoices/{invoice.number}/invoice.pdf"):
        status = browser.get(path).status_code
        assert status == 200, f"{path} answered {status}."
