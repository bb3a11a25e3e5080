from datetime import date, timedelta
from smtplib import SMTPRecipientsRefused

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.utils import timezone

from common import outbox, sending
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
