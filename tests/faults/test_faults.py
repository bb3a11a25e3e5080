from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import redis
from django.db import connection
from django.utils import timezone

from billing.models import BillRun, Invoice, RunChunk
from common.models import Mail
from tests.desk import staff_user
from tests.faults.conftest import wait_for
from tests.revising import publish


def test_a_worker_is_killed_in_mid_run(site):
    with site.in_mid_run() as worker:
        site.kill(worker)
    assert not Invoice.objects.exists()
    site.worker()
    site.settle()


def test_two_beats_and_two_runs_at_once(site):
    site.beat()
    with site.in_mid_run():
        site.worker()
        wait_for(lambda: BillRun.objects.count() > 1)
    site.settle()


def test_redis_is_flushed_and_then_stopped(site):
    with site.in_mid_run():
        redis.Redis("127.0.0.1", site.redis_port).flushall()
        site.kill(site.processes[0])
    wait_for(Invoice.objects.exists)
    site.redis()
    site.settle()


def test_the_database_drops_its_connections(site):
    with site.in_mid_run():
        site.sql(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE application_name = 'worker' AND datname = current_database() AND wait_event_type = 'Lock'"
        )
    site.settle()
    assert RunChunk.objects.filter(attempts__gt=1).exists()


def test_the_mail_server_refuses_and_then_hangs(site):
    site.postbox.mood = "refuse"
    site.worker(), site.beat()
    wait_for(Mail.objects.filter(last_error__contains="451").exists)
    site.postbox.mood = "hang"
    wait_for(Mail.objects.filter(last_error__contains="timed out").exists)
    site.postbox.mood = "accept"
    site.settle()


def test_a_worker_dies_between_sending_and_recording(site):
    site.postbox.mood, site.environment["EMAIL_TIMEOUT"] = "take and stall", "30"
    worker, _ = site.worker(), site.beat()
    wait_for(lambda: site.postbox.messages)
    site.kill(worker)
    site.postbox.mood = "accept"
    site.worker()
    site.settle(repeats=2)


def test_a_back_dated_price_and_an_order_arrive_while_an_account_is_billed(site):
    first = timezone.localdate().replace(day=1)

    supervisor = staff_user("supervisor@example.com", "Order supervisor")

    def order():
        line = {"action": "change", "service": "B0", "items": ["voice-line"]}
        try:
            return site.carrier.order(
                [line],
                first,
                "--user",
                supervisor.email,
                account="B0",
                overrides=[{"refusal": "closed", "reason": "Agreed"}],
            )
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, site.in_mid_run():
        publish("ok-access-advantage", str(first), {"element": "transport", "term": 12, "monthly": 400})
        placed = pool.submit(order)
    assert placed.result()["refusals"] == []
    wait_for(lambda: Invoice.objects.count() == 6)
    pending = site.carrier.run("verify_billing").split()[-3]
    # Whichever invoices saw the changes, the net is six transports at the new price, and a voice line.
    assert sum(site.carrier.invoice_totals()) + Decimal(pending.replace("$", "")) == 6 * 400 + 19
