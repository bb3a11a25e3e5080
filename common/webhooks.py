"""Tells other systems what has happened, signed as the Standard Webhooks specification lays down."""

import base64
import hmac
import json
import uuid
from collections.abc import Iterable, Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit

from django.utils import timezone

from common import bulk, sending
from common.models import Delivery, Webhook

Event = Webhook.Event
TIMEOUT_SECONDS = 10


class NotAccepted(OSError):
    pass


def announce(event: Event, happenings: Iterable[Mapping[str, object]]) -> None:
    """Call it in the transaction that makes them happen. `happenings` is read only if someone listens."""
    hooks = [pk for pk, events in Webhook.objects.filter(active=True).values_list("pk", "events") if event in events]
    if not hooks:
        return
    now = timezone.now()
    bodies = [
        json.dumps({"type": event, "timestamp": now.isoformat(), "data": each}, default=str) for each in happenings
    ]
    bulk.insert(
        Delivery,
        ["webhook", "event", "body", "token", "queued_at", "next_attempt_at", "status", "attempts", "last_error"],
        ((pk, event.value, body, uuid.uuid4(), now, now, "pending", 0, "") for body in bodies for pk in hooks),
    )


def send_due() -> None:
    for hook in Webhook.objects.all():
        list(sending.attempts(hook.deliveries.all(), _send, patience=1))


def _send(delivery: Delivery) -> bool:
    hook = delivery.webhook
    if not hook.active:
        return False
    stamp = str(int(timezone.now().timestamp()))
    key = base64.b64decode(hook.secret.removeprefix("whsec_"))
    signature = hmac.digest(key, f"{delivery.token}.{stamp}.{delivery.body}".encode(), "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Tariffbook",
        "webhook-id": str(delivery.token),
        "webhook-timestamp": stamp,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    # http.client follows no redirect, so a receiver cannot send us to an address that no administrator chose.
    url = urlsplit(hook.url)
    connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
    with closing(connect(url.hostname or "", url.port, timeout=TIMEOUT_SECONDS)) as connection:
        connection.request("POST", (url.path or "/") + (url.query and f"?{url.query}"), delivery.body.encode(), headers)
        status = connection.getresponse().status
    if not 200 <= status < 300:
        raise NotAccepted(f"The receiver answered {status}.")
    return True
