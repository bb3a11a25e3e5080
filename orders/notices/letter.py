"""Writes an account's notices of one day as a mail."""

from datetime import date

from django.db.models import Exists, OuterRef, Q

from common.models import Mail
from common.money import show_cents
from common.outbox import Letter
from common.words import long_date
from orders.contracts import Contract, contracts
from orders.models import Notice, Term

TOPIC = "term-notices"


def compose(mail: Mail, day: date) -> Letter | None:
    # The customer may have acted since the notice was queued, or a later notice may have come due.
    later = Notice.objects.filter(term=OuterRef("term"), days_before__lt=OuterRef("days_before"))
    still_open = Term.objects.heading_for_expiry().filter(pk=OuterRef("term"))
    mail.notices.filter(Q(Exists(later)) | ~Exists(still_open)).update(cancelled=True)
    notices = list(mail.notices.filter(cancelled=False).select_related("account", "term"))
    if not notices:
        return None
    account = notices[0].account
    covered = sorted(contracts([notice.term.service_id for notice in notices], day), key=lambda each: each.deadline)
    return Letter(
        account.recipients(), _subject(covered), "mail/term_notices", {"account": account, "contracts": covered}
    )


def _subject(covered: list[Contract]) -> str:
    contract = covered[0]
    outlook = contract.outlook
    assert outlook
    if len(covered) > 1:
        deadlines = [each.deadline for each in covered if each.outlook and not each.outlook.ended]
        if not deadlines:
            return f"{len(covered)} of your services are now month-to-month"
        ending = "are ending" if len(deadlines) == len(covered) else "have ended or are ending"
        return f"{len(covered)} of your terms {ending}: please act by {long_date(min(deadlines))}"
    name = f"{contract.timeline.tariff.name} {contract.timeline.code}"
    cost = ""
    if (outlook.increase_cents or 0) > 0 and outlook.cents_in_term is not None and outlook.cents_after is not None:
        cost = f"from {show_cents(outlook.cents_in_term)} to {show_cents(outlook.cents_after)} a month"
    if outlook.ended:
        return f"{name} is now month-to-month" + (f" and has gone {cost}" if cost else "")
    if outlook.renew_by:
        return f"Renew {name} by {long_date(outlook.renew_by)}" + (f", or it goes {cost}" if cost else "")
    return f"Your term for {name} ends on {long_date(outlook.term.expires_on)}" + (
        f", then it goes {cost}" if cost else ""
    )
