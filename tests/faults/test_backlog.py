"""A backlog of email, with the product's own schedule and waits."""

import sys
import threading
from http.server import HTTPServer

import pytest
from celery import Celery
from django.utils import timezone

from common import outbox
from common.models import Mail, Webhook
from tests.common.test_webhooks import Receiver
from tests.faults.conftest import wait_for

INVITE_AND_ANNOUNCE = """
from datetime import date
from accounts import people
from accounts.models import Account
from common import history, webhooks
audit = history.Audit.by_system("operator", "For a test")
people.invite(Account.objects.first(), "new@example.com", "owner", date.today(), audit)
webhooks.announce(webhooks.Event.NOTICE_DUE, [{}])
"""


@pytest.fixture
def received(site):
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received, server.status = [], 204
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        Webhook.objects.create(url=f"http://127.0.0.1:{server.server_port}/", events=["notice.due"])
        yield server.received
        server.shutdown()


def test_an_invitation_and_a_webhook_overtake_thousands_of_invoices(site, received):
    today, messages = timezone.localdate(), site.postbox.messages
    site.carrier.bill(today)
    outbox.queue("invoice", (f"1/copy-{number}" for number in range(3000)), today)
    site.postbox.seconds_each = 0.5
    site.start(sys.executable, "-m", "celery", "-A", "config", "worker", "-c", "2", "--without-mingle")
    site.start(sys.executable, "-m", "celery", "-A", "config", "beat")
    # Beat would start one of these each minute, until there were more than the worker has processes.
    with Celery(broker=site.environment["REDIS_URL"], set_as_current=False) as queue:
        for _ in range(4):
            queue.send_task("common.tasks.send_mail")
    wait_for(lambda: messages)

    assert site.start(sys.executable, "manage.py", "shell", "-c", INVITE_AND_ANNOUNCE).wait() == 0
    wait_for(lambda: received and any(message["To"] == "new@example.com" for message in messages), seconds=30)

    # A turn sends at most 11, and beat's first task comes only after a minute. So sending has queued itself again.
    wait_for(lambda: len(messages) > 4 * 11 + 1, seconds=30)
    assert len({message["Message-ID"] for message in messages}) == len(messages)
    assert Mail.objects.filter(topic="invoice", status="pending").count() > 2000
