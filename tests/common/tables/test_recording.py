"""The record that every import leaves."""

import gc
import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from billing import import_access
from billing.models import UsageRecord
from billing.undoing import running
from common.models import ImportRecord
from common.tables.importer import Importer
from orders.models import Service
from tests.desk import Clerk, member, staff_user, with_token

SERVICES = b"account,service,offering,site,in_service,element\nA1,S1,ok-access-advantage,Main St,2012-01-01,transport\n"


def test_a_command_records_who_what_and_how(carrier):
    clerk = staff_user("clerk@example.com", "Billing clerk")
    file = carrier.file(SERVICES, "base.csv")
    said = carrier.run("import_services", file, "--bill-from", "2026-01-01", "--day-first", "--user", clerk.email)
    record = ImportRecord.objects.get(kind="services")
    assert said.strip() == f"Services added: 1; items added: 1; already known: 0. This is import {record.pk}."
    assert (record.user, record.file_name, record.digest) == (clerk, "base.csv", hashlib.sha256(SERVICES).hexdigest())
    assert record.options == {"bill_from": "2026-01-01", "day_first": "yes"}
    assert Service.objects.get().stored_by == record


def test_a_dry_run_and_a_refused_file_leave_no_record(carrier):
    assert "This is import" not in carrier.run(
        "import_services", carrier.file(SERVICES), "--bill-from", "2026-01-01", "--dry-run"
    )
    with pytest.raises(CommandError):
        carrier.run("import_services", carrier.file(SERVICES.replace(b"A1", b"A9")), "--bill-from", "2026-01-01")
    assert not ImportRecord.objects.filter(kind="services").exists()


def test_an_upload_is_recorded_and_the_next_preview_of_that_file_says_so(carrier):
    clerk, page = Clerk("clerk@example.com", "Billing clerk"), "/admin/orders/service/import/"

    def preview():
        return clerk.post(page, {"file": SimpleUploadedFile("<b>.csv", SERVICES), "bill_from": "2026-01-01"})

    first = preview()
    assert "The same file" not in first.text
    clerk.post(page, {"upload": first.context["upload"].pk, "bill_from": "2026-01-01", "confirm": ""})
    record = ImportRecord.objects.get(kind="services")
    assert f"as import {record.pk}." in preview().text
    for shown in ("", f"{record.pk}/change/", f"{record.pk}/undo/"):
        text = clerk.get(f"/admin/common/importrecord/{shown}").text
        assert "&lt;b&gt;.csv" in text
        assert "<b>.csv" not in text


def test_each_role_sees_the_imports_of_what_it_may_view(carrier):
    carrier.offering("iot-data")
    carrier.service("iot-data", "sim/1gb")
    clerk = with_token(staff_user("clerk@example.com", "Billing clerk"))
    batch = [{"id": "d1", "service": "S1", "started_at": "2026-01-05T10:00:00", "type": "data-gb"}]
    clerk.post("/api/v1/usage/", {"records": batch}, "application/json")
    usage = UsageRecord.objects.get().stored_by
    assert clerk.get(f"/api/v1/imports/{usage.pk}/").json()["counts"]["stored"] == 1

    seen = {
        "Tariff editor": ["offering"],
        "Order desk": ["accounts", "offering", "services"],
        "Auditor": ["accounts", "offering", "services", "usage"],
    }
    for number, (role, kinds) in enumerate(seen.items()):
        api, pages = with_token(staff_user(f"api{number}@example.com", role)), Clerk(f"{number}@example.com", role)
        assert [record["kind"] for record in api.get("/api/v1/imports/").json()["results"]] == kinds
        assert [record.kind for record in pages.get("/admin/common/importrecord/").context["cl"].result_list] == kinds[
            ::-1
        ]
        assert pages.get(f"/admin/common/importrecord/{usage.pk}/change/").status_code == (
            200 if "usage" in kinds else 404
        )
        assert pages.post(f"/admin/common/importrecord/{usage.pk}/undo/", {"reason": "No"}).status_code == 403
    assert with_token(member()).get("/api/v1/imports/").status_code == 403


def test_every_importer_has_its_permission():
    ours = [thing for thing in gc.get_objects() if issubclass(type(thing), Importer)]
    ours = [importer for importer in ours if not importer.load.__module__.startswith("tests")]
    assert {importer.name for importer in ours} == set(import_access.TO_VIEW)
    assert {importer.name for importer in ours if importer.model} == set(import_access.TO_IMPORT) == set(running.KINDS)
