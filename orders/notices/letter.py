"""Writes an account's notices of one day as one email."""

from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from common.models import Mail
from common.money import show_cents
from common.outbox import Letter
from common.words import counted, long_date
from orders.contracts import Contract, contracts
from orders.contracts.terms import awaiting_choice
from orders.models import Notice, Tenure, Term
from orders.renewals.options import RenewalOptions

TOPIC = "term-notices"


def compose(mail: Mail, day: date) -> Letter | None:
    """Cancel the email's notices that are out of date, and write it from the rest. Return None if none is left."""
    # The customer may have acted since the notice was queued, or a later notice may have come due.
    later = Notice.objects.filter(term=OuterRef("term"), days_before__lt=OuterRef("days_before"))
    still_open = awaiting_choice(Term.objects.filter(pk__in=mail.notices.values("term")), day).filter(
        pk=OuterRef("term")
    )
    still_theirs = Tenure.objects.on(day).filter(service=OuterRef("term__service"), account=OuterRef("account"))
    _leave_out(mail, mail.notices.filter(Q(Exists(later)) | ~Exists(still_open) | ~Exists(still_theirs)))
    notices = list(mail.notices.filter(cancelled=False, overtaken_at=None).select_related("account", "term"))
    if not notices:
        return None
    account = notices[0].account
    covered = contracts([notice.term.service_id for notice in notices], day)
    # A term may have renewed itself since, or a revision may have taken a recorded renewal away.
    ending = {(contract.timeline.id, contract.outlook.term.expires_on) for contract in covered if contract.outlook}
    overtaken = [notice for notice in notices if (notice.term.service_id, notice.term.expires_on) not in ending]
    if overtaken:
        _leave_out(mail, mail.notices.filter(pk__in=[notice.pk for notice in overtaken]))
        current = {notice.term.service_id for notice in notices if notice not in overtaken}
        covered = [contract for contract in covered if contract.timeline.id in current]
    if not covered:
        return None
    covered.sort(key=lambda contract: contract.deadline)
    context = {"account": account, "contracts": covered}
    return Letter(account.recipients(), _subject(covered), "mail/term_notices", context)


def _leave_out(mail: Mail, notices: QuerySet[Notice]) -> None:
    """Cancel notices that are out of date. If the account has already had them, they stay on record as sent."""
    if mail.standing() == Mail.Status.SENT:
        notices.filter(overtaken_at=None).update(overtaken_at=timezone.now())
    else:
        notices.update(cancelled=True)


def _subject(covered: list[Contract]) -> str:
    contract = covered[0]
    options = contract.outlook
    assert options
    if len(covered) > 1:
        return _subject_for_several(covered)
    name = f"{contract.timeline.tariff.name} {contract.timeline.code}"
    if automatic := options.automatic:
        subject = f"{name} renews for {counted(automatic.months, 'month')} on {long_date(options.term.ends_on)}"
        return f"{subject}, unless you tell us by {long_date(automatic.stop_by)}" if automatic.can_stop else subject
    if options.ended:
        subject, link = f"{name} is now month-to-month", " and has gone"
    elif options.renew_by and not options.declined:
        subject, link = f"Renew {name} by {long_date(options.renew_by)}", ", or it goes"
    else:
        subject, link = f"Your term for {name} ends on {long_date(options.term.expires_on)}", ", then it goes"
    increase = _increase_in_words(options)
    return f"{subject}{link} {increase}" if increase else subject


def _subject_for_several(covered: list[Contract]) -> str:
    deadlines = [contract.deadline for contract in covered if contract.outlook and not contract.outlook.ended]
    if not deadlines:
        return f"{len(covered)} of your services are now month-to-month"
    if any(contract.outlook and contract.outlook.automatic for contract in covered):
        return f"{len(covered)} of your terms end or renew: the first deadline is {long_date(min(deadlines))}"
    ending = "are ending" if len(deadlines) == len(covered) else "have ended or are ending"
    return f"{len(covered)} of your terms {ending}: please act by {long_date(min(deadlines))}"


def _increase_in_words(options: RenewalOptions) -> str:
    """Return "from $x to $y a month", or an empty string unless the cost is known to rise."""
    if options.increase_cents is None or options.increase_cents <= 0:
        return ""
    return f"from {show_cents(options.cents_in_term)} to {show_cents(options.cents_after)} a month"
