"""The project itself: settings, URLs, the Celery app, the demo, and the pages that draw on several apps.

It may import every app, and no app imports it.
"""

import gc

from config.celery import app as celery_app

# Bulk jobs make millions of objects and few cycles. Python's own threshold would have them collect far too often.
gc.set_threshold(100_000)

__all__ = ["celery_app"]
