from datetime import date, timedelta
from smtplib import SMTPRecipientsRefused

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.utils import timezone

from accounts import people
from accounts.models import Account
from common import outbox, sending, tasks
from common.history import Audit
from common.models import Mail
from orders.notices import daily_job


@pytest.fixture
def queued(carrier):
    carrier.service("ok-access-advantage", "transport", term_months=12, term_start="2025-04-01")
    daily_job.run(date(2026, 3, 1))
    return Mail.objects.get()


def refuse(backend, messages):
    raise ConnectionRefusedError("No mail server")


def test_a_failed_mail_waits_and_then_goes_once(carrier, queued, mailoutbox, monkeypatch, time_machine):
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", refuse)
        carrier.daily("2026-03-01")
    assert "1 mail could not be sent" in carrier.remarks
    assert "No mail server" in Mail.objects.get().last_error
    assert carrier.notices() == []
    assert not outbox.send_due()

    time_machine.move_to(timezone.now() + timedelta(minutes=3))
    assert outbox.send_due() == {"sent": 1}
    assert not outbox.send_due()
    assert carrier.notices() == ["30-day"]
    assert [mail.message()["Message-ID"] for mail in mailoutbox] == [f"<{queued.token}@127.0.0.1>"]


def test_a_mail_whose_worker_died_goes_when_the_lease_runs_out(queued, monkeypatch, time_machine):
    def die(backend, messages):
        raise SystemExit

    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", die)
        with pytest.raises(SystemExit):
            outbox.send_due()
    assert not outbox.send_due()
    time_machine.move_to(timezone.now() + sending.LEASE)
    assert outbox.send_due() == {"sent": 1}


def test_staff_can_retry_at_once(staff, queued, django_capture_on_commit_callbacks):
    Mail.objects.update(last_error="Refused", next_attempt_at=timezone.now() + timedelta(hours=1))
    with django_capture_on_commit_callbacks(execute=True):
        staff.post("/admin/common/mail/", {"action": "retry", "_selected_action": queued.pk})
    assert Mail.objects.get().status == "sent"


def test_bad_addresses_hold_up_no_other_mail(carrier, mailoutbox, monkeypatch):
    carrier.accounts(*({"account": f"B{n}", "email": f"bad{n}@example.com"} for n in range(8)), {"account": "B8"})
    service = {"offering": "ok-access-advantage", "items": ["transport"], "term_months": 12, "term_start": "2025-04-01"}
    carrier.services([service | {"account": f"B{n}", "service": f"S{n}"} for n in range(9)], "2026-01-01")

    def send(backend, messages):
        if (to := messages[0].to[0]).startswith("bad"):
            raise SMTPRecipientsRefused({to: (450 if to < "bad6" else 550, b"No")})
        return 1

    daily_job.run(date(2026, 3, 1))
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", send)
        assert outbox.send_due() == {"pending": 6, "failed": 2, "sent": 1}
    sending.retry_now(Mail.objects.all())
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", refuse)
        assert outbox.send_due() == {"pending": outbox.MOST_FAILURES}
    sending.retry_now(Mail.objects.all())
    assert outbox.send_due() == {"sent": 8}


@pytest.fixture
def backlog(carrier):
    """Three notices, and behind them an invitation."""
    carrier.accounts(*({"account": f"B{n}"} for n in range(3)))
    service = {"offering": "ok-access-advantage", "items": ["transport"], "term_months": 12, "term_start": "2025-04-01"}
    carrier.services([service | {"account": f"B{n}", "service": f"S{n}"} for n in range(3)], "2026-01-01")
    daily_job.run(date(2026, 3, 1))
    people.invite(
        Account.objects.first(), "new@example.com", "owner", date(2026, 3, 1), Audit.by_system("operator", "")
    )


def test_a_turn_ends_early_and_begins_with_what_is_urgent(backlog, mailoutbox):
    outbox.send_due(turn=(turn := sending.Turn(0)))
    assert ([mail.to for mail in mailoutbox], turn.wants_another) == ([["new@example.com"]], True)
    assert outbox.send_due(turn=(turn := sending.Turn(60))) == {"sent": 3}
    assert not turn.wants_another


def test_a_server_that_hangs_gets_no_further_turn(backlog, monkeypatch):
    monkeypatch.setattr(EmailBackend, "send_messages", refuse)
    assert outbox.send_due(turn=(turn := sending.Turn(0))) == {"pending": 1}
    assert not turn.wants_another


def test_with_no_workers_the_task_sends_everything(backlog, mailoutbox, monkeypatch):
    monkeypatch.setattr(tasks, "_TURN_SECONDS", 0)
    monkeypatch.setattr(sending, "_BATCH", 2)
    tasks.send_mail.delay()
    assert len(mailoutbox) == 4
