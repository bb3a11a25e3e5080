"""Stored terms as a service's owner may see them, and those whose end is that owner's to decide."""

from datetime import date
from functools import cache

from django.db.models import Case, DateField, Exists, F, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Cast, Coalesce

from accounts.models import Account
from common import bulk
from common.periods import DAY
from orders.contracts.summary import contracts
from orders.models import OrderLine, Service, Tenure, Term
from orders.models.term import TermQuerySet
from orders.timeline.facts import TermFact
from orders.timeline.renewing import renewal_of
from tariffs import snapshot
from tariffs.catalog import Tariff
from tariffs.provisions.renewal import AutomaticRenewal
from tariffs.provisions.terms import RenewalDeadline


def seen_by(terms: QuerySet[Term], accounts: QuerySet[Account], today: date) -> QuerySet[Term]:
    """Narrow terms to those with a day that is the accounts' own, and add `seen_cut_short_on` and `seen_outcome`.

    How a term ends under another owner is that owner's affair. It is seen as running before the transfer and, if the
    service comes back once it is over, as ended by the transfer.
    """
    terms = terms.alias(ends_on=Coalesce("cut_short_on", Cast(F("expires_on") + DAY, DateField())))
    own = Tenure.objects.filter(service=OuterRef("service"), account__in=accounts)
    own_days_under_it = own.exclude(starts_on__gte=OuterRef("ends_on")).exclude(ends_on__lte=OuterRef("starts_on"))
    # A voided term has no days, so it is seen only by the account that booked it.
    booked = Q(order=None) | Q(order__account__in=accounts)
    voided = Q(cut_short_on=F("starts_on"))
    ends_in_own_days = Exists(own.exclude(starts_on__gt=OuterRef("ends_on")).exclude(ends_on__lte=OuterRef("ends_on")))
    left_on = Subquery(own.filter(ends_on__lte=OuterRef("ends_on")).order_by("-ends_on").values("ends_on")[:1])
    seen = terms.filter((~voided & Exists(own_days_under_it)) | (voided & booked & ends_in_own_days))
    narrowed: QuerySet[Term] = seen.annotate(
        seen_cut_short_on=Case(When(ends_in_own_days, then="cut_short_on"), When(ends_on__lte=today, then=left_on)),
        seen_outcome=Case(
            When(ends_in_own_days, then="outcome"),
            When(ends_on__lte=today, then=Value(Term.Outcome.ENDED)),
            default=Value(Term.Outcome.OPEN),
        ),
    )
    return narrowed


def not_yet_over(terms: TermQuerySet, today: date) -> TermQuerySet:
    """Narrow terms to those whose last day is to come, and those that may have renewed since the daily job ran."""
    renewing = [tariff.id for tariff in snapshot.current() if tariff.has(AutomaticRenewal)]
    return terms.filter(Q(expires_on__gte=today) | Q(outcome=Term.Outcome.OPEN, service__offering__in=renewing))


def services_by_deadline(terms: TermQuerySet, today: date) -> list[int]:
    """Return the ids of the terms' services, with the nearest deadline first.

    It goes by the stored terms, since an account may have too many services to work out each one's `Contract`.
    """
    catalog = snapshot.current()
    notices = OrderLine.objects.filter(service=OuterRef("service"), action="non-renew", void=False)
    declined = Exists(notices.filter(day__gt=OuterRef("starts_on"), day__lte=OuterRef("expires_on") + DAY))

    @cache
    def deadline(offering: int, months: int, starts_on: date, is_declined: bool) -> date:
        return _next_deadline(catalog.by_id[offering], TermFact(months, starts_on), today, may_renew=not is_declined)

    rows = terms.annotate(declined=declined).order_by("expires_on", "pk")
    columns = "service", "service__offering", "months", "starts_on", "declined"
    deadlines = {service: deadline(*term) for service, *term in rows.values_list(*columns)}
    return sorted(deadlines, key=lambda service: deadlines[service])


def _next_deadline(tariff: Tariff, term: TermFact, today: date, *, may_renew: bool) -> date:
    """Return the last day to stop a term's renewal or, once that has passed, to renew it, or else its own last day."""
    following = renewal_of(tariff, term) if may_renew else None
    while following and following.starts_on <= today:
        term, following = following, renewal_of(tariff, following)
    days = [following.renewal.deadline] if following and following.renewal else []
    if rule := tariff.rule(RenewalDeadline, today):
        days.append(term.expires_on - rule.days * DAY)
    return next((day for day in (*days, term.expires_on) if day >= today), date.max)


def awaiting_choice(terms: TermQuerySet, day: date) -> TermQuerySet:
    """Narrow terms to those that are heading for expiry, and whose end falls to the service's owner on `day`.

    For a service that changes hands, the owner's own contract decides, since no other owner's orders may count.
    """
    transferred = Service.objects.transferred()
    service_ids = set(terms.filter(service__in=transferred).values_list("service", flat=True))
    if not service_ids:
        return terms.heading_for_expiry(day)
    theirs = set()
    for chunk in bulk.chunks(service_ids, 500):
        for contract in contracts(chunk, day):
            term = contract.next_term or (contract.outlook and contract.outlook.term)
            if term and not term.cut_short_on and contract.owns_end_of(term) and contract.outlasts(term):
                theirs.add((contract.timeline.id, term.starts_on))
    # Found by their first days, since the timeline does not know the rows of automatic renewals.
    rows = terms.filter(service__among=service_ids, cut_short_on=None).values_list("pk", "service", "starts_on")
    term_ids = [pk for pk, service, starts_on in rows if (service, starts_on) in theirs]
    changing_hands = terms.filter(pk__among=term_ids).without_accepted_choice()
    return terms.heading_for_expiry(day).exclude(service__in=transferred) | changing_hands
