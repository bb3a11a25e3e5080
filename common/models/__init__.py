"""The tables that belong to no one app: counters, job statuses, the outbox, webhooks, kept API answers and uploads."""

from common.models.counter import Counter
from common.models.job import JobStatus
from common.models.outbox import Delivery, Mail, Outgoing, Webhook
from common.models.request import KeptAnswer
from common.models.upload import Upload

__all__ = ["Counter", "Delivery", "JobStatus", "KeptAnswer", "Mail", "Outgoing", "Upload", "Webhook"]
