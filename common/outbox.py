"""Mail is a row before it is a message. Each topic has a composer, which writes it as it goes."""

import uuid
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from email.utils import formataddr
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from common import bulk, sending
from common.models import Mail

MOST_FAILURES = 5


@dataclass(frozen=True)
class Letter:
    """What a mail says. `template` names a pair of files, `.txt` and `.html`."""

    recipients: Sequence[str]
    subject: str
    template: str
    context: dict[str, Any]
    pdf: tuple[str, bytes] | None = None
    """An attachment's name and content."""
    secret: str = ""
    """Part of the text that is kept out of the stored copy, which staff can read."""


# Given a mail and the day on which it goes, a composer returns None if there is no longer anything to say.
Composer = Callable[[Mail, date], Letter | None]
_composers: dict[str, Composer] = {}


def register(topic: str, composer: Composer) -> None:
    _composers[topic] = composer


def topics() -> list[str]:
    return sorted(_composers)


def queue(topic: str, subjects: Iterable[object], day: date) -> None:
    """One mail for each subject, under the key `topic/subject`."""
    now = timezone.now()
    blanks = ("last_error", "recipients", "subject", "text", "html")
    bulk.insert(
        Mail,
        ["key", "topic", "token", "dated", "queued_at", "next_attempt_at", "status", "attempts", *blanks],
        (
            (f"{topic}/{each}", topic, uuid.uuid4(), day, now, now, "pending", 0, *[""] * len(blanks))
            for each in subjects
        ),
    )


def send_due(mails: QuerySet[Mail] | None = None) -> Counter[str]:
    """Try each mail whose time has come. Returns how many ended in each status."""
    outcomes: Counter[str] = Counter()
    failing = 0
    for mail in sending.attempts(Mail.objects.all() if mails is None else mails, _compose_and_send):
        outcomes[mail.status] += 1
        failing = failing + 1 if mail.last_error else 0
        if failing == MOST_FAILURES:  # A server that is down or hangs must not tie up every worker.
            break
    return outcomes


def _compose_and_send(mail: Mail) -> bool:
    waited = timezone.localdate() - timezone.localdate(mail.queued_at)
    if letter := _composers[mail.topic](mail, mail.dated + waited):
        _send(mail, letter)
    return bool(letter)


def _send(mail: Mail, letter: Letter) -> None:
    mail.recipients = ", ".join(letter.recipients)
    mail.subject = " ".join(letter.subject.split())
    context = letter.context | {"subject": mail.subject}
    mail.text = render_to_string(f"{letter.template}.txt", context)
    mail.html = render_to_string(f"{letter.template}.html", context)
    message = EmailMultiAlternatives(
        mail.subject,
        mail.text,
        formataddr((settings.CARRIER_NAME, settings.DEFAULT_FROM_EMAIL)),
        letter.recipients,
        headers={"Message-ID": f"<{mail.token}@{urlsplit(settings.SITE_URL).hostname}>"},
    )
    message.attach_alternative(mail.html, "text/html")
    if letter.secret:
        mail.text, mail.html = (each.replace(letter.secret, "withheld") for each in (mail.text, mail.html))
    if letter.pdf:
        message.attach(*letter.pdf, "application/pdf")
    message.send()
