import re
from datetime import timedelta

import pytest
from allauth.account.adapter import get_adapter
from allauth.core.context import request_context
from django.utils import timezone

from accounts.models import User
from common import outbox, sending
from common.models import Mail, Recipient

PAT = "pat@example.com"


@pytest.fixture
def ask(client, carrier, settings, django_capture_on_commit_callbacks):
    """Asks for a password link, through a proxy that does not pass the Host on."""
    settings.SITE_URL = "https://portal.example.com"
    User.objects.create_user(PAT, "a long enough password")

    def post(address=PAT):
        with django_capture_on_commit_callbacks(execute=True):
            return client.post("/password/reset/", {"email": address}, headers={"Host": "127.0.0.1:8000"})

    return post


def stored():
    return str([*Mail.objects.values(), *Recipient.objects.values()])


def test_the_link_is_under_the_sites_address_and_staff_cannot_read_it(ask, client, mailoutbox):
    ask()
    [mail] = mailoutbox
    path, key = re.search(r"https://portal\.example\.com(/password/reset/\w+-(\S+)/)", mail.body).groups()
    assert "127.0.0.1" not in mail.body + mail.alternatives[0].content
    assert key not in stored()
    assert "withheld" in Mail.objects.get().text
    assert client.get(path).status_code == 302


def test_a_failing_mail_server_loses_no_link_and_tells_nobody_who_has_a_sign_in(ask, mail_server):
    mail_server.answers[PAT] = "451 Later"
    assert ask().url == ask("nobody@example.com").url == "/password/reset/sent/"
    mail_server.answers.clear()
    sending.retry_now(Mail.objects.all())
    assert (outbox.send_due(), len(mail_server.got(PAT))) == ({"sent": 1}, 1)


def test_a_request_that_has_waited_for_days_is_dropped(ask, mail_server, time_machine):
    mail_server.answers[PAT] = "451 Later"
    ask()
    time_machine.move_to(timezone.now() + timedelta(days=4))
    assert outbox.send_due() == {"cancelled": 1}


def test_asking_does_not_make_the_page_send_the_invoices(ask, carrier, mailoutbox):
    carrier.service("ok-access-advantage", "transport")
    carrier.bill("2026-01-01")
    ask()
    assert [mail.to for mail in mailoutbox] == [[PAT]]


def test_allauths_other_emails_go_through_the_outbox_too(ask, rf, staff, mailoutbox):
    request = rf.get("/", headers={"Host": "127.0.0.1:8000"})
    context = {"user": User.objects.get(email=PAT), "key": "s3cret", "activate_url": "http://127.0.0.1:8000/c/s3cret/"}
    with request_context(request):
        get_adapter().send_mail("account/email/email_confirmation", PAT, context)
    assert not mailoutbox
    outbox.send_due()
    [mail], copy = mailoutbox, Mail.objects.get()
    assert "Hello from Example Telephone!" in mail.body
    assert "https://portal.example.com/c/s3cret/" in mail.body
    assert "127.0.0.1" not in mail.body
    assert "s3cret" not in copy.text + copy.html
    assert staff.get("/admin/common/mail/?facts__secret__startswith=s").status_code == 400
