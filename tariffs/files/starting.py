"""Starts a new offering together with its first draft: blank, or from the book of an example or another offering."""

from datetime import date

from django.db import transaction

from common.errors import Refused
from common.history import Audit
from tariffs.files import drafting
from tariffs.files.book import OfferingFile
from tariffs.keys import MONTH_TO_MONTH
from tariffs.models import Edition, Offering
from tariffs.provisions.terms import Terms
from tariffs.revisions import editing, workflow


@transaction.atomic
def start(offering: Offering, book: OfferingFile | None, effective_on: date, audit: Audit) -> drafting.Outcome:
    """Store an unsaved offering, and draft for it the book's elements, prices and rules, if there is a book.

    The outcome's first revision is the draft for `effective_on`. Customers see nothing until it is published.
    """
    Edition.lock()
    # Drafting a book under a code that is taken would revise that offering.
    if Offering.objects.filter(code=offering.code).exists():
        raise Refused(f"Another offering has the code {offering.code}.")
    revision = workflow.start(effective_on, f"Introduces {offering}.", audit)
    if book:
        details = {name: getattr(offering, name) for name in ("code", "name", "state", "time_zone")}
        # The original's description and source speak of the original.
        words = {"description": offering.description, "source": offering.source}
        return drafting.draft_into(revision, book.renamed(**details).model_copy(update=words), audit)
    offering.save_by(audit)
    editing.set_provision(revision, offering.code, Terms(code="terms", months=(MONTH_TO_MONTH,)), audit)
    return drafting.Outcome(offering, [revision])
