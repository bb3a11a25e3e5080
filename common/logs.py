"""The log format that LOG_FORMAT=json chooses."""

import json
import logging
from datetime import UTC, datetime


class JSONFormatter(logging.Formatter):
    """Writes each log record as one line of JSON.

    Whatever is logged with `extra={"facts": {...}}` becomes further fields.
    """

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)
