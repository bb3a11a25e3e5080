"""Handing an email to the mail server, and reading its answer for each address."""

import re
from contextlib import closing
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import NamedTuple

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import smtp
from django.core.mail.message import sanitize_address

from common.models import Recipient

_LONGEST_ANSWER = 500
_SIGN_IN_CODES = {530, 534, 535, 538}
# 5.7.x is the class of codes for security and policy. Some servers refuse to relay without giving one.
_ABOUT_THE_SENDER = re.compile(
    r"^5\.7\.\d+\b|\brelay(ing)? (access |is )?(denied|not |prohibited)|\bto relay\b", re.IGNORECASE
)


class Answer(NamedTuple):
    """What became of an email at one address, and the server's words if it did not accept."""

    status: Recipient.Status
    text: str = ""


def is_placeholder(address: str) -> bool:
    """Return whether nobody can have this address. The built-in users' addresses are such."""
    domain = address.rpartition("@")[2].strip(" .>").lower()
    return domain.rpartition(".")[2] in ("invalid", "")


def hand_over(message: EmailMessage, addresses: list[str]) -> dict[str, Answer]:
    """Send the message to these addresses, and return the answer for each.

    Raise OSError if the server cannot be reached or will take no email from us.
    """
    answers = {}
    envelope = {}
    for address in addresses:
        if is_placeholder(address):
            answers[address] = Answer(Recipient.Status.REFUSED, "This is a placeholder, so nothing was sent to it.")
            continue
        try:
            envelope[address] = sanitize_address(address, settings.DEFAULT_CHARSET)
        except ValueError:
            answers[address] = Answer(Recipient.Status.REFUSED, "This is not an email address.")
    if not envelope:
        return answers
    message.to = list(envelope)
    refusals = _refusals(message, list(envelope.values()))
    for address, as_sent in envelope.items():
        answers[address] = _read(*refusals[as_sent]) if as_sent in refusals else Answer(Recipient.Status.ACCEPTED)
    return answers


def _refusals(message: EmailMessage, envelope: list[str]) -> dict[str, tuple[int, bytes | str]]:
    """Send the message, and return the server's code and words for each address that did not get it."""
    try:
        with closing(get_connection()) as backend:
            if not isinstance(backend, smtp.EmailBackend):
                backend.send_messages([message])
                return {}
            # When only some addresses are refused, `sendmail` returns them, and Django's backend throws that away.
            backend.open()
            assert backend.connection
            sender = sanitize_address(message.from_email, settings.DEFAULT_CHARSET)
            content = message.message().as_bytes(linesep="\r\n")  # type: ignore[call-arg]
            return dict(backend.connection.sendmail(sender, envelope, content))
    except SMTPRecipientsRefused as error:
        # Nobody got it. If the server hung up part-way, the addresses that it does not name share its last answer.
        *_earlier, last_answer = error.recipients.values()
        return {address: error.recipients.get(address, last_answer) for address in envelope}
    except SMTPDataError as error:
        return dict.fromkeys(envelope, (error.smtp_code, error.smtp_error))


def _read(code: int, words: bytes | str) -> Answer:
    """Tell a refusal for good from one that may pass.

    In SMTP, 4xx is "later" and 5xx is "never". But a 5xx that is about the carrier's right to send passes once the
    operator has mended the settings, and says nothing against the address.
    """
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())[:_LONGEST_ANSWER]
    may_pass = code < 500 or code in _SIGN_IN_CODES or _ABOUT_THE_SENDER.search(text)
    return Answer(Recipient.Status.DEFERRED if may_pass else Recipient.Status.REFUSED, f"{code} {text}")
