"""Celery's worker and beat as threads of the demo's one process."""

import threading

from celery.beat import Service

from config.celery import app


def start() -> None:
    app.conf.update(CELERY_TASK_ALWAYS_EAGER=False)
    app.loader.import_default_modules()
    worker = app.WorkController(pool_cls="solo", concurrency=1, without_mingle=True, without_gossip=True)
    beat = Service(app, max_interval=5)
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    threading.Thread(target=beat.start, name="beat", daemon=True).start()
