"""Every importer, by command and by upload, reads a file as people save it just as it reads a clean one."""

import io
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.db import transaction

from accounts.models import Account
from billing.models import OpeningBalance, Outage, Payment, UsageRecord
from orders.models import Item, RoutingPlan
from orders.routing import files, store
from tariffs.models import Price
from tests.desk import Clerk, url
from tests.saving import FORMS, Code, Months, Usoc, dated, text

A1, S1, S2, AA = Code("A1"), Code("S1"), Code("S2"), Code("ok-access-advantage")
MARCH, LATER, CALLED = date(2026, 3, 1), date(2026, 3, 25), datetime.fromisoformat("2026-03-25 21:05:09")
CALLED_UTC = datetime.fromisoformat("2026-03-26 02:05:09Z")


class Case(NamedTuple):
    page: str
    rows: list
    stored: object
    expected: list
    options: dict = {}


def values(records, fields):
    return lambda: list(records.order_by("pk").values_list(*fields.split()))


CASES = {
    "accounts": Case(
        "accounts/account/import/",
        [
            ("account", "name", "email", "class", "cycle_day"),
            (Code("B1"), "Café", "b@example.com", Code("residence"), 5),
        ],
        values(Account.objects.exclude(code="A1"), "code name customer_class cycle_day"),
        [("B1", "Café", "residence", 5)],
    ),
    "services": Case(
        "orders/service/import/",
        [
            ("account", "service", "offering", "site", "in_service", "element", "term_months", "signed_rate"),
            (A1, Code("N1"), AA, "Café", MARCH, Usoc("EMZDX"), Months(36), Decimal("1165.50")),
            (A1, Code("N2"), AA, "Café", LATER, Code("transport"), Months(0), None),
        ],
        values(
            Item.objects.filter(service__code__startswith="N"),
            "service__tenures__site__name effective_on element__code service__terms__months "
            "service__terms__signed_rates__monthly",
        ),
        [("Café", MARCH, "transport", 36, Decimal("1165.50")), ("Café", LATER, "transport", None, None)],
        {"bill_from": "2026-04-01"},
    ),
    "prices": Case(
        "",
        [
            ("offering", "element", "variant", "term", "monthly"),
            (AA, Usoc("EMZDX"), None, Months(0), Decimal("1165.50")),
            (AA, Code("options-credit"), Code("transport"), Months(36), Decimal("-55.25")),
        ],
        values(Price.objects.filter(revision__bundled=False), "element__code variant term monthly"),
        [("transport", "", 0, Decimal("1165.50")), ("options-credit", "transport", 36, Decimal("-55.25"))],
        {"effective": "2040-06-01", "reason": "Review"},
    ),
    "usage": Case(
        "billing/usagerecord/import/",
        [("id", "service", "started_at", "seconds", "zone"), ("Nº1", S2, CALLED, 1200, Code("outside"))],
        values(UsageRecord.objects, "reference service__code started_at day seconds zone"),
        [("Nº1", "S2", CALLED_UTC, LATER, 1200, "outside")],
    ),
    "outages": Case(
        "billing/outage/import/",
        [("id", "service", "started_at", "seconds", "cause"), ("Nº1", S1, CALLED, 1200, Code("force-majeure"))],
        values(Outage.objects, "reference service__code started_at seconds cause"),
        [("Nº1", "S1", CALLED_UTC, 1200, "force-majeure")],
    ),
    "payments": Case(
        "billing/payment/import/",
        [("account", "reference", "received_on", "amount"), (A1, "Chèque 7", LATER, Decimal("1165.50"))],
        values(Payment.objects, "account__code reference received_on amount_cents"),
        [("A1", "Chèque 7", LATER, 116550)],
    ),
    "balances": Case(
        "billing/ledger/import/",
        [("account", "amount", "due_on"), (A1, Decimal("-1165.50"), LATER)],
        values(OpeningBalance.objects, "account__code amount_cents due_on"),
        [("A1", -116550, LATER)],
    ),
    "routing": Case(
        "orders/service/import-routing/",
        [
            ("service", "trade_area", "zip", "destination", "at", "date"),
            (S2, None, Code("default"), 4055550101, None, None),
            (S2, "Café", 2134, 4055550102, None, None),
            (S2, None, None, 4055550103, Code("number"), LATER),
        ],
        lambda: [
            (*row[1:4], row[-1]) for plan in RoutingPlan.objects.all() for row in files.plan_rows("", store.whole(plan))
        ],
        [
            (None, "default", "4055550101", None),
            ("Café", "02134", "4055550102", None),
            (None, None, "4055550103", LATER),
        ],
    ),
}


@pytest.fixture
def base(carrier):
    carrier.service("ok-access-advantage", "transport")
    carrier.service("ok-intellinumber", "number", "trade-area", service="S2")
    return carrier


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def saved(rows):
    """Each form that makes a difference to these rows."""
    contents = {text(rows): "clean"}
    for name, save in FORMS.items():
        contents.setdefault(save(rows), name)
    return [(name, content.encode() if isinstance(content, str) else content) for content, name in contents.items()]


def run(carrier, name, content, *more):
    options = [f"--{option.replace('_', '-')}={value}" for option, value in CASES[name].options.items()]
    return carrier.run(f"import_{name}", carrier.file(content), *options, *more)


@pytest.mark.parametrize("name", CASES)
def test_by_command(base, name):
    for form, content in saved(CASES[name].rows):
        with undone():
            run(base, name, content)
            assert CASES[name].stored() == CASES[name].expected, form


@pytest.mark.parametrize("name", CASES)
def test_by_upload_with_a_template_and_a_preview(base, name):
    case, clerk = CASES[name], Clerk("clerk@example.com", "Billing clerk", "Tariff editor")
    page = f"/admin/{case.page}" if case.page else url(clerk.draft(), "upload/")
    template = openpyxl.load_workbook(io.BytesIO(b"".join(clerk.get(page, {"template": "xlsx"}))))
    assert set(case.rows[0]) <= set(next(template.active.values))
    for form, content in saved(case.rows):
        with undone():
            preview = clerk.post(page, case.options | {"file": SimpleUploadedFile("file", content)})
            assert (bool(preview.context["summary"]), case.stored()) == (True, []), form
            clerk.post(page, case.options | {"upload": preview.context["upload"].pk, "confirm": ""})
            assert case.stored() == case.expected, form


@pytest.mark.parametrize("name", CASES)
def test_the_command_gives_a_template(carrier, capsys, name):
    with pytest.raises(SystemExit):
        carrier.run(f"import_{name}", "--template")
    assert set(CASES[name].rows[0]) <= set(capsys.readouterr().out.strip().split(","))


@pytest.mark.parametrize("name", ["services", "usage", "outages", "payments", "balances", "routing"])
def test_day_first_dates_need_the_option(base, name):
    content = dated(CASES[name].rows, "{0.day}/{0.month}/{0.year}")
    with pytest.raises(CommandError, match="looks day first"):
        run(base, name, content)
    run(base, name, content, "--day-first")
    assert CASES[name].stored() == CASES[name].expected


def test_another_systems_bill(base, staff):
    rows = [("account", "service", "period", "usoc", "amount"), (A1, S1, LATER, Usoc("EMZDX"), Decimal("1165.50"))]
    finding = "overcharge,A1,S1,2026-03-01,transport,1165.50,500.00,665.50"
    for form, content in saved(rows):
        assert finding in base.run("audit_bill", base.file(content)), form
        page = staff.post("/admin/billing/invoice/audit/", {"file": SimpleUploadedFile("f", content), "export": "csv"})
        assert finding in b"".join(page).decode(), form
