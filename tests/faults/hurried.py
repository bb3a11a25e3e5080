"""The product's Celery app, with every wait cut to seconds."""

from datetime import timedelta

import django

from config.celery import app

django.setup()

from billing.runs import running  # noqa: E402
from common import sending  # noqa: E402

running.ACCOUNTS_PER_CHUNK = 2
running.STALLED_AFTER = sending.LONGEST_WAIT = timedelta(seconds=2)
sending.LEASE = timedelta(seconds=8)
for entry in app.conf.beat_schedule.values():
    entry["schedule"] = 1.5
