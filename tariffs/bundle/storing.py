"""Inserts what comes from the bundle, with its history."""

from typing import Any

from simple_history.utils import bulk_create_with_history

from accounts.models import User
from common.history import Audit
from tariffs.bundle.comparing import Row
from tariffs.models import Price, Provision, Revision


def add_rows(revision: Revision, rows: list[Row], audit: Audit) -> None:
    """Insert prices and provisions into a draft."""
    for row in rows:
        row.revision = revision
    create([row for row in rows if isinstance(row, Price)], audit)
    create([row for row in rows if isinstance(row, Provision)], audit)


def create(records: list[Any], audit: Audit) -> None:
    """Insert records of one model, each with its history."""
    if records:
        user = User(pk=audit.user_id)
        bulk_create_with_history(records, type(records[0]), default_user=user, default_change_reason=audit.reason)
