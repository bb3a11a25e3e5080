import gc

from config.celery import app as celery_app

# Bulk jobs make millions of objects and few cycles. At Python's own threshold, collecting takes a fifth of their time.
gc.set_threshold(100_000)

__all__ = ["celery_app"]
