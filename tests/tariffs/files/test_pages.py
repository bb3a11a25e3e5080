"""Uploading and downloading an offering's file in the admin."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tariffs import snapshot
from tariffs.models import Offering, Revision
from tests.desk import url
from tests.tariffs.files.samples import FIBER, edited, load

UPLOAD = "/admin/tariffs/offering/upload/"
DETAILS = {"effective_on": "2040-01-01", "reason": "A new offering"}


def preview(clerk, text, address=UPLOAD, **fields):
    return clerk.post(address, DETAILS | fields | {"file": SimpleUploadedFile("fiber.yaml", text.encode())})


def upload(clerk, text, address=UPLOAD, **fields):
    stored = preview(clerk, text, address, **fields).context["upload"]
    return clerk.post(address, DETAILS | fields | {"upload": stored.pk, "confirm": ""})


def download(clerk, query=""):
    return clerk.get(reverse("admin:tariffs_offering_download", args=[Offering.objects.get(code="fiber").pk]) + query)


def test_a_file_is_previewed_then_drafted_and_goes_through_review(editor, approver):
    page = preview(editor, edited("name: Router", "name: <b>Router</b>"))
    assert "&lt;b&gt;Router&lt;/b&gt;, any term" in page.text
    assert not Offering.objects.filter(code="fiber").exists()

    response = upload(editor, FIBER)
    draft = Revision.objects.get(status="draft")
    assert response.url == url(draft)
    entry = draft.prices.first().history.get()
    assert (entry.history_user.email, entry.history_change_reason) == ("editor@example.com", "Imported from fiber.yaml")
    assert download(approver).status_code == 302
    assert download(approver, f"?draft={draft.pk}").text.endswith(FIBER)

    editor.step(draft, "submit")
    approver.step(draft, "approve")
    assert len(snapshot.current()["fiber"].sheet(date(2040, 1, 1))) == 3
    response = download(approver)
    assert response.text.endswith(FIBER)
    assert response["Content-Disposition"] == 'attachment; filename="fiber.yaml"'


def test_problems_are_listed_with_their_lines(editor):
    page = preview(editor, edited("monthly: 700", "montly: 700"))
    assert "<td>22</td><td>montly: There is no such key here. Did you mean monthly?</td>" in page.text
    assert 'name="confirm"' not in page.text


def test_a_file_replaces_what_a_draft_has_for_that_offering_alone(carrier, editor):
    load(carrier, FIBER, "--publish")
    draft = editor.submitted()
    address = f"{UPLOAD}?draft={draft.pk}"
    assert "Only a draft can be edited" in preview(editor, FIBER, address).text
    editor.step(draft, "reopen")
    upload(editor, edited("15.00", "16.00"), address)
    assert "replaces what the draft has for router" in preview(editor, edited("700.00", "710.00"), address).text
    upload(editor, edited("700.00", "710.00"), address)
    assert [str(row) for row in draft.prices.all()] == ["caller-id, any term", "port/1g, 12-month term"]


def test_only_an_editor_may_upload(approver):
    assert preview(approver, FIBER).status_code == 403
    assert UPLOAD not in approver.get("/admin/tariffs/offering/").text


def test_a_bad_query_is_refused(carrier, editor):
    load(carrier, FIBER, "--publish")
    assert [download(editor, query).status_code for query in ("?on=soon", "?draft=x", "?draft=1")] == [400, 400, 404]
