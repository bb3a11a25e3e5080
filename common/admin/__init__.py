from common.admin import outbox, webhook

__all__ = ["outbox", "webhook"]
