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
from common.sending import Turn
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


def announce(count=1):
    webhooks.announce(Webhook.Event.NOTICE_DUE, [{"id": number} for number in range(count)])


def test_a_410_switches_the_webhook_off_and_keeps_what_was_waiting(staff, receiver):
    receiver.status = 410
    announce(3)
    webhooks.send_due()
    webhook = Webhook.objects.get()
    assert (len(receiver.received), webhook.active) == (1, False)
    assert set(Delivery.objects.values_list("status", flat=True)) == {"failed"}
    assert "410" in webhook.history.latest().history_change_reason
    page = f"/admin/common/webhook/{webhook.pk}/change/"
    assert all("410 Gone" in staff.get(path).text for path in ("/admin/", "/admin/common/webhook/", page))

    receiver.status = 200
    staff.post(page, {"url": webhook.url, "events": webhook.events, "active": "on", "change_reason": "It is back"})
    chosen = Delivery.objects.values_list("pk", flat=True)
    staff.post("/admin/common/delivery/", {"action": "retry", "_selected_action": chosen})
    webhooks.send_due()
    assert set(Delivery.objects.values_list("status", flat=True)) == {"sent"}
    assert "410 Gone" not in staff.get("/admin/").text


def test_the_form_refuses_a_url_that_cannot_work(staff):
    for url, complaint in {
        "http://user:password@127.0.0.1/": "user and password",
        "http://127.0.0.1/héllo": "Write it as %C3%A9.",
        "http://127.0.0.1/?to=é": "Write it as %C3%A9.",
        "http://127.0.0.1:99999/": "The port must be",
        "http://127.0.0.1:0/": "The port must be",
        "http://[::1/": "Enter a valid URL.",
        "ftp://127.0.0.1/": "Enter a valid URL.",
    }.items():
        answer = staff.post("/admin/common/webhook/add/", {"url": url, "events": ["notice.due"], "active": "on"})
        assert complaint in answer.text, url
    assert not Webhook.objects.exists()


def test_a_stored_url_that_cannot_work_fails_for_good_and_can_be_switched_off(staff, receiver):
    Webhook.objects.update(url=f"http://127.0.0.1:{receiver.server_port}/é")
    announce()
    webhooks.send_due()
    assert Delivery.objects.get().status == "failed"
    webhook = Webhook.objects.get()
    form = {"url": webhook.url, "events": webhook.events, "change_reason": "Broken"}
    staff.post(f"/admin/common/webhook/{webhook.pk}/change/", form)
    assert not Webhook.objects.get().active


def test_an_ipv6_address_needs_no_port(db, monkeypatch):
    def connect(connection):
        raise ConnectionRefusedError(f"{connection.host} at {connection.port}")

    monkeypatch.setattr("http.client.HTTPConnection.connect", connect)
    Webhook.objects.create(url="http://[::1]/hook", events=["notice.due"])
    announce()
    webhooks.send_due()
    assert Delivery.objects.get().last_error.endswith("::1 at 80")


def test_each_webhook_has_a_share_of_a_turn(receiver):
    Webhook.objects.create(url=f"http://127.0.0.1:{receiver.server_port}/other", events=["notice.due"])
    announce(3)
    webhooks.send_due(turn := Turn(0))
    assert (sorted(path for path, _, _ in receiver.received), turn.wants_another) == (["/hook?a=1", "/other"], True)


def test_a_receiver_that_uses_up_the_turn_and_fails_is_left_alone_for_a_while(receiver):
    receiver.status = 504
    announce(3)
    for _ in range(2):
        webhooks.send_due(turn := Turn(0))
        assert (len(receiver.received), turn.wants_another) == (1, False)
