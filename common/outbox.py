"""Queuing and sending email.

An email is first a `Mail` row. Each topic has a composer: a function that writes the email at the moment it is sent.
"""

import uuid
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from email.utils import formataddr
from smtplib import SMTPRecipientsRefused
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from common import bulk, sending
from common.models import Mail

MOST_FAILURES = 5


class Deferred(Exception):
    """The email server works, but will not take email for these addresses yet."""


@dataclass(frozen=True)
class Letter:
    """What an email says. `template` names a pair of files, `.txt` and `.html`."""

    recipients: Sequence[str]
    subject: str
    template: str
    context: dict[str, Any]
    pdf: tuple[str, bytes] | None = None
    """An attachment's name and content."""
    secret: str = ""
    """Part of the text that is kept out of the stored copy, which staff can read."""


# A composer takes the row and the day on which it is sent. It returns None if there is no longer anything to say.
Composer = Callable[[Mail, date], Letter | None]
_composers: dict[str, Composer] = {}


def register(topic: str, composer: Composer) -> None:
    """Name the function that writes a topic's emails. Apps call this from `ready()`."""
    _composers[topic] = composer


def topics() -> list[str]:
    return sorted(_composers)


@transaction.atomic(savepoint=False)
def queue(topic: str, subjects: Iterable[object], day: date) -> dict[object, int]:
    """Queue an email about each subject that has not had one on this topic, and return the new ids by subject.

    A subject is what the email is about, such as an invoice's id. The row's key is `topic/subject`.
    """
    now = timezone.now()
    subjects_by_key = {f"{topic}/{subject}": subject for subject in subjects}
    for taken in Mail.objects.filter(key__among=subjects_by_key).values_list("key", flat=True):
        del subjects_by_key[taken]
    same_for_all = {
        "dated": day,
        "queued_at": now,
        "next_attempt_at": now,
        "status": "pending",
        "attempts": 0,
        "last_error": "",
        "recipients": "",
        "subject": "",
        "text": "",
        "html": "",
    }
    rows = [(key, topic, uuid.uuid4(), *same_for_all.values()) for key in subjects_by_key]
    ids = bulk.create(Mail, ["key", "topic", "token", *same_for_all], rows)
    return dict(zip(subjects_by_key.values(), ids, strict=True))


def send_due(
    mails: QuerySet[Mail] | None = None, on_each: Callable[[int], object] = lambda count: None
) -> Counter[str]:
    """Try to send each email whose time has come, and return how many ended in each status."""
    if mails is None:
        mails = Mail.objects.all()
    outcomes: Counter[str] = Counter()
    for mail in sending.attempts(mails, _compose_and_send, patience=MOST_FAILURES):
        outcomes[mail.status] += 1
        on_each(1)
    return outcomes


def _compose_and_send(mail: Mail) -> bool:
    """Write the email and send it. Return False if its composer no longer has anything to say."""
    waited = timezone.localdate() - timezone.localdate(mail.queued_at)
    if letter := _composers[mail.topic](mail, mail.dated + waited):
        _send(mail, letter)
    return bool(letter)


def _send(mail: Mail, letter: Letter) -> None:
    """Send the letter, and put a copy of it on `mail` for the caller to save."""
    mail.recipients = ", ".join(letter.recipients)
    mail.subject = " ".join(letter.subject.split())
    context = letter.context | {"subject": mail.subject}
    mail.text = render_to_string(f"{letter.template}.txt", context)
    mail.html = render_to_string(f"{letter.template}.html", context)
    message = EmailMultiAlternatives(
        subject=mail.subject,
        body=mail.text,
        from_email=formataddr((settings.CARRIER_NAME, settings.DEFAULT_FROM_EMAIL)),
        to=letter.recipients,
        headers={"Message-ID": f"<{mail.token}@{urlsplit(settings.SITE_URL).hostname}>"},
    )
    message.attach_alternative(mail.html, "text/html")
    if letter.secret:
        mail.text = mail.text.replace(letter.secret, "withheld")
        mail.html = mail.html.replace(letter.secret, "withheld")
    if letter.pdf:
        filename, content = letter.pdf
        message.attach(filename, content, "application/pdf")
    try:
        message.send()
    except SMTPRecipientsRefused as error:
        answers = "; ".join(
            f"{address}: {code} {text.decode(errors='replace')}" for address, (code, text) in error.recipients.items()
        )
        if all(code >= 500 for code, _ in error.recipients.values()):  # In SMTP, 4xx is "later" and 5xx is "never".
            raise sending.Undeliverable(answers) from error
        raise Deferred(answers) from error
