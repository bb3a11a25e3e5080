"""Mail is a row before it is a message, so a failed send or a lost worker loses nothing."""

import logging
import uuid
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from email.utils import formataddr
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.utils import timezone

from common import bulk
from common.models import Mail

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=10)
LONGEST_WAIT = timedelta(hours=4)


@dataclass(frozen=True)
class Letter:
    """What a mail says. `template` names a pair of files, `.txt` and `.html`."""

    recipients: Sequence[str]
    subject: str
    template: str
    context: dict[str, Any]
    pdf: tuple[str, bytes] | None = None
    """An attachment's name and content."""


# Given a mail and the day on which it goes, a composer returns None if there is no longer anything to say.
Composer = Callable[[Mail, date], Letter | None]
_composers: dict[str, Composer] = {}


def register(topic: str, composer: Composer) -> None:
    _composers[topic] = composer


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


def send_due() -> Counter[str]:
    """Try each mail whose time has come. Returns how many ended in each status."""
    outcomes: Counter[str] = Counter()
    due = Mail.objects.filter(status=Mail.Status.PENDING, next_attempt_at__lte=timezone.now())
    for pk in list(due.order_by("pk").values_list("pk", flat=True)):
        # Moving the next attempt ahead claims the row. If this worker dies, the lease runs out.
        if due.filter(pk=pk).update(next_attempt_at=timezone.now() + LEASE):
            mail = Mail.objects.get(pk=pk)
            _attempt(mail)
            outcomes[mail.status] += 1
    return outcomes


def _attempt(mail: Mail) -> None:
    mail.attempts += 1
    try:
        waited = timezone.localdate() - timezone.localdate(mail.queued_at)
        letter = _composers[mail.topic](mail, mail.dated + waited)
        if letter:
            _send(mail, letter)
    except Exception as error:  # One bad mail must not hold up the rest.
        logger.warning("Mail %s failed on attempt %d: %r", mail.key, mail.attempts, error)
        mail.last_error = f"{type(error).__name__}: {error}"
        mail.next_attempt_at = timezone.now() + min(timedelta(minutes=2 ** min(mail.attempts, 10)), LONGEST_WAIT)
    else:
        mail.last_error = ""
        mail.status = Mail.Status.SENT if letter else Mail.Status.CANCELLED
        mail.sent_at = timezone.now() if letter else None
    mail.save()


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
    if letter.pdf:
        message.attach(*letter.pdf, "application/pdf")
    message.send()
