from common.admin import outbox

__all__ = ["outbox"]
