"""A name that looks like a formula, markup or a further header is only ever a name."""

import csv
import email
import html
import io

import icalendar
import openpyxl
import pytest
from pypdf import PdfReader

from accounts.models import Account, CalendarLink
from billing.models import Invoice
from common.tables.sources import sheets
from common.tables.writer import write_xlsx
from orders.models import Order, Service
from tests.desk import member, signed_in

NAMES = ["=SUM(A1)", "<b>Ünal & Sons</b>", "Two\r\nBcc: x@example.com", '#panic("x") *bold* $1; a,b \\']


def flat(text):
    return " ".join(text.split())


@pytest.fixture(params=NAMES)
def name(request, carrier, time_machine):
    """It is given to the account, a site, a payment and a signature."""
    time_machine.move_to("2026-01-10T18:00Z")
    name = request.param
    carrier.accounts({"name": name})
    carrier.service("ok-access-advantage", "transport", site=name, term_months=12, term_start="2025-05-01")
    carrier.load("import_payments", [{"account": "A1", "reference": name, "received_on": "2026-01-05", "amount": 5}])
    carrier.run("run_daily")
    carrier.run("run_billing")
    carrier.order([{"action": "disconnect"}], "2026-01-10", effective_on="2026-09-01", accepted_by=name)
    carrier.service(
        "ok-access-advantage", "transport", service="S2", site=name, term_months=12, term_start="2025-05-01"
    )
    return name


def test_in_pages_mail_pdfs_and_the_calendar(name, carrier, staff, mailoutbox):
    customer, service = signed_in(user := member()), Service.objects.get(code="S2").pk
    account, order = Account.objects.get().pk, Order.objects.get().pk
    pages = [
        customer.get(path) for path in ("/", "/contracts/", f"/contracts/{service}/", "/invoices/1/", "/payments/")
    ]
    lists = ("accounts/account/", "orders/service/", "orders/term/", "billing/invoice/", "billing/ledger/")
    records = (f"accounts/account/{account}/change/", f"orders/order/{order}/change/")
    for page in pages + [staff.get(f"/admin/{path}") for path in lists + records]:
        assert (page.status_code, "<b>Ünal" in page.text) == (200, False)
        assert flat(name) in flat(html.unescape(page.text)), page.request["PATH_INFO"]

    carrier.run("run_daily")
    assert len(mailoutbox) >= 3
    for mail in mailoutbox:
        assert email.message_from_bytes(mail.message().as_bytes())["Bcc"] is None
        assert (flat(name) in flat(mail.body), "<b>Ünal" in mail.alternatives[0].content) == (True, False)

    for path in ("/invoices/1/invoice.pdf", f"/contracts/{service}/contract.pdf", f"/orders/{order}/order.pdf"):
        assert flat(name) in flat(PdfReader(io.BytesIO(customer.get(path).content)).pages[0].extract_text())

    feed = customer.get(f"/calendar/{CalendarLink.objects.create(user=user).key}.ics").content
    events = icalendar.Calendar.from_ical(feed).events
    assert [flat(name) in flat(event["description"]) for event in events] == [True, True, True]


def test_in_exports(name, carrier):
    customer = signed_in(member())
    for path, column in (("/contracts", "site"), ("/payments", "reference")):
        row = next(csv.DictReader(io.StringIO(b"".join(customer.get(f"{path}.csv")).decode("utf-8-sig"), newline="")))
        assert row[column] == ("'" if name.startswith("=") else "") + name
        header, first, *_ = openpyxl.load_workbook(io.BytesIO(b"".join(customer.get(f"{path}.xlsx")))).active
        cell = first[[cell.value for cell in header].index(column)]
        assert (flat(cell.value), cell.data_type) == (flat(name), "s")


def test_negative_amounts_stay_numbers_and_a_workbook_reads_back(carrier):
    words = "export_prices", "--offering", "ok-access-advantage"
    assert ",-50.00," in carrier.run(*words)
    carrier.run(*words, "--output", path := carrier.folder / "prices.xlsx")
    assert -50 in [row[6] for row in openpyxl.load_workbook(path).active.values]
    assert "Prices changed: 0" in carrier.run("import_prices", path, "--effective", "2040-01-01", "--reason", "None")


def test_a_long_export_goes_on_to_another_sheet(carrier, staff, monkeypatch):
    monkeypatch.setattr("common.tables.writer.ROWS_PER_SHEET", 2)
    carrier.service("ok-access-advantage", "transport")
    carrier.bill("2026-03-01")
    chosen = {"action": "export_xlsx", "_selected_action": Invoice.objects.get().pk}
    book = openpyxl.load_workbook(io.BytesIO(b"".join(staff.post("/admin/billing/invoice/", chosen))))
    assert [[row[8] for row in sheet.values] for sheet in book] == [["amount", 500, 500], ["amount", 500]]


def test_a_workbook_holds_what_xml_cannot():
    write_xlsx(file := io.BytesIO(), ["name"], [["_x0041_"], ["a\uffff\x1bb"]])
    assert [cells for _, cells in sheets(file)["Sheet 1"]] == [["name"], ["_x0041_"], ["a  b"]]


def test_too_long_a_workbook_is_refused(carrier, staff, monkeypatch):
    monkeypatch.setattr("common.tables.download.MOST_XLSX_ROWS", 1)
    carrier.accounts({"account": "A2"})
    chosen = {"_selected_action": list(Account.objects.values_list("pk", flat=True))}
    answers = [
        staff.post("/admin/accounts/account/", chosen | {"action": f"export_{kind}"}) for kind in ("xlsx", "csv")
    ]
    assert [answer.status_code for answer in answers] == [413, 200]
    assert "unchanged: 2" in carrier.run("import_accounts", carrier.file(b"".join(answers[1])))
