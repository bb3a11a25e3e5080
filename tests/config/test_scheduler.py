import time

import pytest
from celery.contrib.testing.worker import start_worker

from billing.models import Invoice
from config.celery import app


@pytest.mark.django_db(transaction=True)
def test_the_scheduled_tasks_run_on_a_real_worker(carrier):
    """Through Redis when the tests are given one, and through memory if not."""
    carrier.service("ok-access-advantage", "transport", term_months=12, term_start="2025-04-01")
    app.conf.update(CELERY_TASK_ALWAYS_EAGER=False)
    try:
        with start_worker(app, perform_ping_check=False):
            for entry in app.conf.beat_schedule.values():
                app.tasks[entry["task"]].delay()
            deadline = time.monotonic() + 30
            while not (carrier.notices() and Invoice.objects.exists()) and time.monotonic() < deadline:
                time.sleep(0.1)
    finally:
        app.conf.update(CELERY_TASK_ALWAYS_EAGER=True)
    assert carrier.notices() == ["expired"]
    assert Invoice.objects.count() == 1
