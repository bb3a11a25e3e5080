"""Queuing and sending webhooks, which tell other systems what has happened.

They are signed as the Standard Webhooks specification lays down.
"""

import base64
import hmac
import json
import uuid
from collections.abc import Iterable, Mapping
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection, HTTPSConnection
from itertools import product
from urllib.parse import quote, urlsplit

from django.core.cache import cache
from django.db import transaction
from django.utils import timezone

from common import bulk, sending
from common.history import Audit
from common.models import Delivery, Webhook

Event = Webhook.Event
TIMEOUT_SECONDS = 15
_REST_SECONDS = 60


class NotAccepted(OSError):
    """The receiver answered with a status other than 2xx."""


def announce(event: Event, happenings: Iterable[Mapping[str, object]]) -> None:
    """Queue a delivery of each happening to every active webhook that listens for the event.

    Call it in the transaction that makes them happen. `happenings` is read only if someone listens.
    """
    active = Webhook.objects.filter(active=True).values_list("pk", "events")
    webhook_ids = [pk for pk, events in active if event in events]
    if not webhook_ids:
        return
    now = timezone.now()
    bodies = [
        json.dumps({"type": event, "timestamp": now.isoformat(), "data": happening}, default=str)
        for happening in happenings
    ]
    bulk.insert(
        Delivery,
        ["webhook", "event", "body", "token", "queued_at", "next_attempt_at", "status", "attempts", "last_error"],
        (
            (webhook_id, event.value, body, uuid.uuid4(), now, now, "pending", 0, "")
            for body, webhook_id in product(bodies, webhook_ids)
        ),
    )


def why_unreachable(url: str) -> str:
    """Return why nothing could ever be posted to this URL, or an empty string."""
    parts = urlsplit(url)
    try:
        port_is_sound = parts.port != 0
    except ValueError:
        port_is_sound = False
    if not port_is_sound:
        return "The port must be a number from 1 to 65535."
    for letter in parts.path + parts.query:
        if not "!" <= letter <= "~":
            return f"A URL cannot hold {letter!r} after its host. Write it as {quote(letter)}."
    return ""


def send_due(turn: sending.Turn | None = None) -> None:
    """Try each delivery whose time has come. After one failure to reach a webhook, its others wait for the next run."""
    webhooks = list(Webhook.objects.all())
    for webhook in webhooks:
        if turn:
            # Each has a share of the turn, so that one receiver's backlog holds up no other.
            share = sending.Turn(turn.seconds / len(webhooks))
            _send_for_a_turn(webhook, share)
            turn.wants_another |= share.wants_another
        else:
            list(sending.attempts(webhook.deliveries.all(), _send, patience=1))


def _send_for_a_turn(webhook: Webhook, turn: sending.Turn) -> None:
    """Send a webhook's deliveries until the turn is over. One that hangs is then left alone for a while."""
    resting = f"webhook-resting/{webhook.pk}"
    if cache.get(resting):
        return
    tried = list(sending.attempts(webhook.deliveries.all(), _send, patience=1, turn=turn))
    if tried and tried[-1].last_error and turn.is_over():
        cache.set(resting, True, _REST_SECONDS)


def _send(delivery: Delivery) -> bool:
    """Post the delivery to its webhook. Return False if the webhook has been switched off."""
    if not delivery.webhook.active:
        return False
    if reason := why_unreachable(delivery.webhook.url):
        raise sending.Undeliverable(reason)
    headers = _signed_headers(delivery)
    url = urlsplit(delivery.webhook.url)
    target = url.path or "/"
    if url.query:
        target += f"?{url.query}"
    # http.client follows no redirect, so a receiver cannot send us to an address that no administrator chose.
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    port = url.port or connect.default_port  # Given no port, it would take the end of an IPv6 address for one.
    with closing(connect(url.hostname or "", port, timeout=TIMEOUT_SECONDS)) as connection:
        connection.request("POST", target, delivery.body.encode(), headers)
        status = connection.getresponse().status
    if status == HTTPStatus.GONE:
        _switch_off(delivery.webhook)
        raise sending.Undeliverable("The receiver answered 410, so the webhook is switched off.")
    if not 200 <= status < 300:
        raise NotAccepted(f"The receiver answered {status}.")
    return True


@transaction.atomic
def _switch_off(webhook: Webhook) -> None:
    """Switch off a webhook whose receiver has gone. What was waiting is kept, for an administrator to try again."""
    stored = Webhook.objects.select_for_update().get(pk=webhook.pk)
    if stored.url != webhook.url or not stored.active:  # Someone has dealt with it meanwhile.
        return
    stored.active, stored.gone_at = False, timezone.now()
    stored.save_by(Audit.by_system("scheduler", "The receiver answered 410 Gone"))
    stored.deliveries.filter(status=Delivery.Status.PENDING).update(
        status=Delivery.Status.FAILED, last_error="The webhook was switched off by its receiver's 410."
    )


def _signed_headers(delivery: Delivery) -> dict[str, str]:
    timestamp = str(int(timezone.now().timestamp()))
    key = base64.b64decode(delivery.webhook.secret.removeprefix("whsec_"))
    signature = hmac.digest(key, f"{delivery.token}.{timestamp}.{delivery.body}".encode(), "sha256")
    return {
        "Content-Type": "application/json",
        "User-Agent": "Tariffbook",
        "webhook-id": str(delivery.token),
        "webhook-timestamp": timestamp,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
