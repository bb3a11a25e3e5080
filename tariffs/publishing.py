"""Putting a revision on record."""

from django.db import transaction

from common.history import Audit
from tariffs.models import Edition, Revision


@transaction.atomic
def publish_unreviewed(revision: Revision, audit: Audit) -> None:
    revision.published_at = Edition.advance()
    revision.published_by_id = audit.user_id
    revision.status = Revision.Status.PUBLISHED
    revision.save_by(audit)
