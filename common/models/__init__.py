from common.models.counter import Counter
from common.models.outbox import Delivery, Mail, Outgoing, Webhook
from common.models.request import KeptAnswer
from common.models.upload import Upload

__all__ = ["Counter", "Delivery", "KeptAnswer", "Mail", "Outgoing", "Upload", "Webhook"]
