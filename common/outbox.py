"""Mail is a row before it is a message. Each topic has a composer, which writes it as it goes."""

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
    """The server works, and will not take mail for these addresses yet."""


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


@transaction.atomic(savepoint=False)
def queue(topic: str, subjects: Iterable[object], day: date) -> dict[object, int]:
    """One mail for each subject that has had none, under the key `topic/subject`. Gives the new mails' ids."""
    now, keys = timezone.now(), {f"{topic}/{each}": each for each in subjects}
    for taken in Mail.objects.filter(key__among=keys).values_list("key", flat=True):
        del keys[taken]
    blanks = ("last_error", "recipients", "subject", "text", "html")
    ids = bulk.create(
        Mail,
        ["key", "topic", "token", "dated", "queued_at", "next_attempt_at", "status", "attempts", *blanks],
        [(key, topic, uuid.uuid4(), day, now, now, "pending", 0, *[""] * len(blanks)) for key in keys],
    )
    return dict(zip(keys.values(), ids, strict=True))


def send_due(
    mails: QuerySet[Mail] | None = None, on_each: Callable[[int], object] = lambda count: None
) -> Counter[str]:
    """Try each mail whose time has come. Returns how many ended in each status."""
    tried = sending.attempts(Mail.objects.all() if mails is None else mails, _compose_and_send, patience=MOST_FAILURES)
    outcomes: Counter[str] = Counter()
    for mail in tried:
        outcomes[mail.status] += 1
        on_each(1)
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
    try:
        message.send()
    except SMTPRecipientsRefused as error:
        answers = "; ".join(
            f"{to}: {code} {text.decode(errors='replace')}" for to, (code, text) in error.recipients.items()
        )
        for_good = all(code >= 500 for code, _ in error.recipients.values())
        raise (sending.Undeliverable if for_good else Deferred)(answers) from error
