"""What holds for an undo of any kind: its record, its preview, its chunks and its locks."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.core.management import CommandError
from django.db import connection

from billing.admin import imports
from billing.models import Surcharge
from billing.runs import running as bill_runs
from billing.undoing import running, services
from common.history import Audit
from common.models import ImportRecord
from orders.models import BillingMark, Service
from tests.billing.undoing.steps import latest, undo
from tests.carrier import total_by
from tests.desk import Clerk


def transports(carrier, count):
    """Give each of some accounts a service at $500 a month."""
    codes = [f"B{number}" for number in range(count)]
    carrier.accounts(*({"account": code} for code in codes))
    usual = {"offering": "ok-access-advantage", "items": ["transport"]}
    return carrier.services([usual | {"account": code, "service": code} for code in codes], "2026-01-01")


def test_a_dry_run_gives_the_amounts_with_taxes_and_changes_nothing(carrier, time_machine):
    time_machine.move_to("2026-03-10 12:00")
    Surcharge.objects.create(code="tax", name="Tax", percent=10, kinds=["recurring"], starts_on="2020-01-01")
    transports(carrier, 2)
    carrier.bill("2026-02-01")
    said = carrier.run("undo_import", latest("services").pk, "--dry-run")
    assert "B0: -$1,100.00 corrected, -$550.00 not yet invoiced" in said
    assert "of 2 accounts change by -$2,200.00." in said
    assert (Service.objects.count(), BillingMark.objects.count(), latest("services").status) == (2, 0, "imported")


def test_an_undo_is_on_record_and_cannot_happen_twice(carrier):
    transports(carrier, 1)
    record = latest("services")
    undo(carrier, "services")
    transports(carrier, 1)
    with pytest.raises(CommandError, match=f"{record} was undone on"):
        carrier.run("undo_import", record.pk, "--reason", "Again")
    assert Service.objects.count() == 1
    [row] = [row for row in carrier.export("export_imports") if row["import"] == str(record.pk)]
    assert (row["status"], row["undone_by"]) == ("undone", "operator@tariffbook.invalid")
    assert row["undo_reason"].startswith("The wrong file")


def test_what_cannot_be_undone_is_refused_in_words(carrier):
    with pytest.raises(CommandError, match=r"is of accounts\. Only an import of services, usage or outages"):
        undo(carrier, "accounts")
    with pytest.raises(CommandError, match="There is no import"):
        carrier.run("undo_import", 10**30, "--dry-run")
    with pytest.raises(CommandError, match="with --reason"):
        carrier.run("undo_import", latest("accounts").pk, "--reason", " ")


def test_a_clerk_previews_and_undoes_a_large_import_in_turns(carrier, monkeypatch):
    monkeypatch.setattr(running, "ACCOUNTS_PER_CHUNK", 2)
    monkeypatch.setattr(imports, "PREVIEW_SECONDS", 0)
    monkeypatch.setattr(imports, "UNDO_SECONDS", 0)
    transports(carrier, 3)
    carrier.bill("2026-01-01")
    record, clerk = latest("services"), Clerk("clerk@example.com", "Billing clerk")
    page = f"/admin/common/importrecord/{record.pk}/undo/"

    assert "only 2 of its 3 services" in clerk.get(page).text
    assert "This field is required" in clerk.post(page, {"reason": ""}).text
    assert Service.objects.count() == 3
    assert "Carry on with the undo" in clerk.post(page, {"reason": "Old prices"}, follow=True).text
    assert Service.objects.count() == 1
    carrier.service("ok-access-advantage", "transport")
    assert f"{record} is only partly undone" in carrier.remarks

    finished = clerk.post(page, {"reason": "To finish the undo"}, follow=True).text
    for words in ("“Old prices”", "Services removed: 3; of them invoiced, and so corrected: 3.", "again: 3"):
        assert words in finished
    assert f"{record} was undone on" in clerk.post(page, {"reason": "Again"}).text


def test_an_order_that_comes_during_an_undo_stops_it_before_its_service(carrier, monkeypatch):
    monkeypatch.setattr(running, "ACCOUNTS_PER_CHUNK", 1)
    transports(carrier, 2)

    remove = services.remove

    def remove_and_order(*args):
        counts = remove(*args)
        carrier.order([{"action": "disconnect", "service": "B1"}], "2026-02-01", account="B1")
        return counts

    monkeypatch.setattr(services, "remove", remove_and_order)
    with pytest.raises(CommandError, match="on B1, is completed"):
        undo(carrier, "services")
    assert (Service.objects.get().code, latest("services").status) == ("B1", "partly undone")


@pytest.mark.django_db(transaction=True)
def test_two_undos_beside_a_bill_run_leave_nothing_billed(carrier, monkeypatch):
    monkeypatch.setattr(running, "ACCOUNTS_PER_CHUNK", 3)
    monkeypatch.setattr(bill_runs, "ACCOUNTS_PER_CHUNK", 4)
    transports(carrier, 24)
    carrier.bill("2026-01-01")
    audit, pk = Audit.by_system("operator", "Wrong"), latest("services").pk

    def work(job):
        try:
            if job == "bill":
                bill_runs.finish(bill_runs.start(date(2026, 2, 1), audit.user_id))
            else:
                running.undo(ImportRecord.objects.get(pk=pk), audit)
        except running.CannotUndo:  # The other one had finished.
            pass
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(work, ["undo", "bill", "undo"]))
    carrier.bill("2026-03-01")
    assert set(total_by("account", carrier.charges()).values()) == {0}
    assert running.done_so_far(latest("services"))["services removed"] == 24
    carrier.run("verify_billing")


def test_codes_that_were_typed_and_not_previewed_undo_nothing_yet(carrier, staff):
    transports(carrier, 2)
    page = f"/admin/common/importrecord/{latest('services').pk}/undo/"
    typed = {"only": "B1", "reason": "No term"}
    shown = staff.post(f"{page}?only=", typed).text
    for words in ("Undo 1 of its services", 'action="?only=B1"', 'value="No term"'):
        assert words in shown
    assert "Undo all of" in staff.post(f"{page}?only=B1", typed | {"only": ""}).text
    staff.post(f"{page}?only=B1", typed | {"preview": ""})
    assert Service.objects.count() == 2
    staff.post(f"{page}?only=B1", typed)
    assert Service.objects.get().code == "B0"
