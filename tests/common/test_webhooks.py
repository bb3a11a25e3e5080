import base64
import hmac
import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from django.utils import timezone

from common import webhooks
from common.models import Delivery, Webhook
from tests.revising import publish


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.received.append((self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(self.server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *words):
        pass


@pytest.fixture
def receiver(staff):
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received, server.status = [], 204
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        form = {
            "url": f"http://127.0.0.1:{server.server_port}/hook?a=1",
            "events": Webhook.Event.values,
            "active": "on",
        }
        staff.post("/admin/common/webhook/add/", form)
        yield server
        server.shutdown()


def test_each_event_arrives_once_and_signed(carrier, receiver):
    carrier.service("ok-access-advantage", "transport", term_months=12, term_start="2025-02-01")
    for _ in range(2):
        carrier.bill("2026-01-01")
        carrier.daily("2026-02-01")
    publish("mo-digiline", "2040-01-01", {"element": "caller-id", "monthly": 9})
    webhooks.send_due()
    webhooks.send_due()

    key, events = base64.b64decode(Webhook.objects.get().secret[6:]), []
    for path, headers, body in receiver.received:
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
        assert headers["webhook-signature"] == "v1," + base64.b64encode(hmac.digest(key, signed, "sha256")).decode()
        assert path == "/hook?a=1"
        events.append(json.loads(body))
    assert [event["type"] for event in events] == ["invoice.issued", "notice.due", "term.expired", "revision.published"]
    assert events[0]["data"] == {"number": 1, "account": "A1", "issued_on": "2026-01-01", "total": "500.00"}


@pytest.mark.parametrize("status", [500, 307])
def test_a_failure_is_tried_again_later_under_the_same_id(carrier, receiver, time_machine, status):
    receiver.status = status
    publish("mo-digiline", "2040-01-01", {"element": "caller-id", "monthly": 9})
    webhooks.send_due()
    webhooks.send_due()
    assert (len(receiver.received), str(status) in Delivery.objects.get().last_error) == (1, True)
    receiver.status = 200
    time_machine.move_to(timezone.now() + timedelta(minutes=3))
    webhooks.send_due()
    assert [headers["webhook-id"] for _, headers, _ in receiver.received] == [str(Delivery.objects.get().token)] * 2
    assert Delivery.objects.get().status == "sent"


def test_a_webhook_hears_only_what_it_asked_for(carrier, receiver):
    Webhook.objects.update(events=["invoice.issued"])
    publish("mo-digiline", "2040-01-01", {"element": "caller-id", "monthly": 9})
    assert not Delivery.objects.exists()
