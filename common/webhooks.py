"""Queuing and sending webhooks, which tell other systems what has happened.

They are signed as the Standard Webhooks specification lays down.
"""

import base64
import hmac
import json
import uuid
from collections.abc import Iterable, Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPSConnection
from itertools import product
from urllib.parse import urlsplit

from django.utils import timezone

from common import bulk, sending
from common.models import Delivery, Webhook

Event = Webhook.Event
TIMEOUT_SECONDS = 10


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


def send_due() -> None:
    """Try each delivery whose time has come. After one failure to reach a webhook, its others wait for the next run."""
    for webhook in Webhook.objects.all():
        list(sending.attempts(webhook.deliveries.all(), _send, patience=1))


def _send(delivery: Delivery) -> bool:
    """Post the delivery to its webhook. Return False if the webhook has been switched off."""
    if not delivery.webhook.active:
        return False
    headers = _signed_headers(delivery)
    url = urlsplit(delivery.webhook.url)
    target = url.path or "/"
    if url.query:
        target += f"?{url.query}"
    # http.client follows no redirect, so a receiver cannot send us to an address that no administrator chose.
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    with closing(connect(url.hostname or "", url.port, timeout=TIMEOUT_SECONDS)) as connection:
        connection.request("POST", target, delivery.body.encode(), headers)
        status = connection.getresponse().status
    if not 200 <= status < 300:
        raise NotAccepted(f"The receiver answered {status}.")
    return True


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
