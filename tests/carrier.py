"""Drives the product through its commands, as an operator would."""

import csv
import io
import itertools
import json
from collections import Counter
from decimal import Decimal

from django.core.management import CommandError, call_command


def item(text):
    """`element/variant x2 @612.50` as import columns."""
    name, *rest = text.split()
    element, _, variant = name.partition("/")
    fields = {"element": element, "variant": variant, "quantity": 1}
    for word in rest:
        fields |= {"quantity": int(word[1:])} if word.startswith("x") else {"signed_rate": word[1:]}
    return fields


def line_of(items=(), **line):
    usual = {"service": "S1"} | ({"site": {"name": "Main St"}} if line["action"] == "install" else {})
    return usual | line | {"items": [item(entry) if isinstance(entry, str) else entry for entry in items]}


def total_by(column, rows):
    totals = Counter()
    for row in rows:
        totals[row[column]] += Decimal(row["amount"])
    return totals


class Carrier:
    def __init__(self, folder):
        self.folder = folder
        self.remarks = ""
        self.numbers = itertools.count(1)

    def run(self, *words, out=None):
        out, err = out or io.StringIO(), io.StringIO()
        call_command(*map(str, words), stdout=out, stderr=err)
        self.remarks = err.getvalue()
        return out.getvalue()

    def export(self, *words):
        return list(csv.DictReader(io.StringIO(self.run(*words))))

    def file(self, content, name="input.csv"):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, command, rows, *options):
        text = io.StringIO()
        writer = csv.DictWriter(text, sorted({name for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
        return self.run(command, self.file(text.getvalue()), *options)

    def accounts(self, *rows):
        usual = {"account": "A1", "name": "Example Co", "email": "billing@example.com"}
        return self.load("import_accounts", [usual | row for row in rows])

    def services(self, services, bill_from, *options):
        usual = {"account": "A1", "service": "S1", "site": "Main St", "in_service": "2012-01-01"}
        rows = [
            usual | {name: value for name, value in service.items() if name != "items"} | item(text)
            for service in services
            for text in service["items"]
        ]
        return self.load("import_services", rows, "--bill-from", bill_from, *options)

    def service(self, offering, *items, bill_from="2026-01-01", **columns):
        return self.services([{"offering": offering, "items": items} | columns], bill_from)

    def offering(self, code):
        """Publish one of the examples, in force since 2000."""
        return self.run("import_offering", code, "--effective", "2000-01-01", "--reason", "An example", "--publish")

    def prices(self, rows, effective, *options):
        rows = [{"variant": "", "term": ""} | row for row in rows]
        return self.load("import_prices", rows, "--effective", effective, "--reason", "Price review", *options)

    def order(self, lines, date, *options, **body):
        """The answer, whether or not the order is refused."""
        lines = [line_of(**line) for line in lines]
        file = self.file(
            json.dumps({"account": "A1", "ordered_on": date, "lines": lines} | body, default=str), "o.json"
        )
        out = io.StringIO()
        try:
            call_command("place_order", str(file), *options, stdout=out)
        except CommandError:
            assert json.loads(out.getvalue())["refusals"]
        else:
            assert not json.loads(out.getvalue())["refusals"]
        return json.loads(out.getvalue())

    def daily(self, day):
        return self.run("run_daily", "--date", day)

    def usage(self, *rows):
        return self.load("import_usage", self._numbered(rows))

    def outages(self, *rows):
        return self.load("import_outages", self._numbered(rows))

    def _numbered(self, rows):
        return [{"id": f"R{next(self.numbers)}", "service": "S1"} | row for row in rows]

    def pay(self, amount, day, account="A1"):
        row = {"account": account, "reference": f"P{next(self.numbers)}", "received_on": day, "amount": amount}
        return self.load("import_payments", [row])

    def bill(self, day, *options):
        return self.run("run_billing", "--date", day, "--no-mail", *options)

    def charges(self, account=None):
        return self.export("export_charges", *(["--account", account] if account else []))

    def invoice_totals(self, account=None):
        return list(total_by("invoice", self.charges(account)).values())

    def net(self, period, account="A1"):
        return total_by("kind", [row for row in self.charges(account) if row["period_start"] == str(period)])

    def notices(self):
        return [row["kind"] for row in self.export("export_notices") if row["status"] == "sent"]
