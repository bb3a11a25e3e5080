import pytest

from tariffs.models import Price
from tests.desk import Clerk, url
from tests.tariffs.test_two_clocks import caller_id


def test_a_draft_is_published_by_a_second_person_and_all_of_it_is_on_record(carrier, editor, approver):
    revision = editor.submitted()
    assert caller_id(carrier, "--on", "2040-06-01") == ["8.50"]
    approver.step(revision, "approve")
    assert caller_id(carrier, "--on", "2040-06-01") == ["9.25"]
    assert [
        (record.history_user.email, record.history_change_reason) for record in revision.history.order_by("pk")
    ] == [
        ("editor@example.com", "Started"),
        ("editor@example.com", "Edited the rates of DigiLine (MO)"),
        ("editor@example.com", "Submitted for approval"),
        ("approver@example.com", "Approved and published"),
    ]
    assert Price.history.get(revision=revision).history_user.email == "editor@example.com"


def test_whoever_edited_cannot_approve(editor):
    both = Clerk("both@example.com", "Tariff editor", "Tariff approver")
    revision = editor.draft()
    both.rates(revision, "mo-digiline", {"caller-id@any": "9"})
    editor.step(revision, "submit")
    assert "someone else must approve" in both.step(revision, "approve").text
    assert revision.status == "submitted"


@pytest.mark.parametrize(
    ("role", "forbidden"),
    [
        ("Tariff editor", ["approve", "reject", "withdraw", "reviewed"]),
        ("Tariff approver", ["submit", "reopen", "discard", "drop"]),
        ("Auditor", ["submit", "reopen", "discard", "drop", "approve", "reject", "withdraw", "reviewed"]),
    ],
)
def test_each_role_has_only_its_own_steps(editor, role, forbidden):
    revision, clerk = editor.submitted(), Clerk("other@example.com", role)
    assert {clerk.step(revision, step, comment="Why").status_code for step in forbidden} == {403}


@pytest.mark.parametrize(
    "page", ["details/", "upload/", "mo-digiline/rates/", "mo-digiline/price/", "mo-digiline/provisions/"]
)
def test_only_an_editor_edits_and_only_a_draft(editor, approver, page):
    draft, submitted = editor.draft(), editor.submitted()
    assert editor.get(url(draft, page)).status_code == 200
    assert approver.post(url(draft, page)).status_code == 403
    assert "Only a draft can be edited" in editor.post(url(submitted, page), follow=True).text


def test_a_move_that_is_not_allowed_names_both_states(editor, approver):
    revision = editor.draft()
    assert "changes nothing yet" in editor.step(revision, "submit").text
    assert "is draft, so it cannot become published" in approver.step(revision, "approve").text


def test_a_rejection_needs_a_reason_and_can_be_reworked(editor, approver):
    revision = editor.submitted()
    assert "Say why you reject it" in approver.step(revision, "reject").text
    assert "Rejected: Too steep" in approver.step(revision, "reject", comment="Too steep").text
    editor.step(revision, "reopen")
    assert revision.status == "draft"


def test_an_approval_is_of_the_version_that_was_seen(editor, approver):
    revision = editor.submitted()
    seen = approver.seen(revision)
    editor.step(revision, "reopen")
    editor.rates(revision, "mo-digiline", {"caller-id@any": "99"})
    editor.step(revision, "submit")
    assert "edited after you opened it" in approver.step(revision, "approve", **seen).text
    assert revision.status == "submitted"


def test_a_revision_of_the_same_rows_forces_a_fresh_review(editor, approver):
    first, second, apart = editor.submitted("9"), editor.submitted("10"), editor.submitted("1", element="call-pickup")
    seen_before = approver.seen(second)
    approver.step(first, "approve")
    approver.step(apart, "approve")
    assert apart.status == "published"
    assert f"{first} touched the same rows" in approver.step(second, "approve").text
    approver.step(second, "reviewed", **seen_before)
    assert "touched the same rows" in approver.step(second, "approve").text
    approver.step(second, "reviewed")
    approver.step(second, "approve")
    assert second.status == "published"


@pytest.mark.parametrize(("now", "status"), [("2040-06-01T04:59Z", "withdrawn"), ("2040-06-01T05:00Z", "published")])
def test_withdrawal_is_possible_until_the_day_begins_in_the_offerings_zone(carrier, time_machine, now, status):
    time_machine.move_to("2040-05-30T12:00Z")
    editor, approver = Clerk("e@example.com", "Tariff editor"), Clerk("a@example.com", "Tariff approver")
    revision = editor.submitted()
    approver.step(revision, "approve")
    time_machine.move_to(now, tick=False)
    approver.step(revision, "withdraw", comment="Filing refused")
    assert revision.status == status
    assert caller_id(carrier, "--on", "2040-06-01") == ["8.50" if status == "withdrawn" else "9.25"]
    assert caller_id(carrier, "--on", "2040-06-01", "--known-at", "2040-05-31T12:00") == ["9.25"]
