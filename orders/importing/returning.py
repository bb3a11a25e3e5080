"""Handles a service whose code comes back in a mended file, after its first import was undone."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import astuple

from common import bulk
from common.codes import with_hyphens
from common.history import Audit
from common.words import listed
from orders.importing.reading import Draft
from orders.importing.removing import TERM_FIELDS
from orders.models import Notice, RoutingPlan, Service, Term, UndoneService
from orders.models.undone import FormerTerm

CAUSE = "a mistake in our record of the service"
"""Completes "because of …" on an invoice, both for the undo and for the mended file."""

after_services_return: list[Callable[[Sequence[UndoneService], Audit], list[str]]] = []
"""Billing adds to this. Each gets undone services, with their successors set but not saved, and returns warnings."""


def undone_before(drafts: Sequence[Draft]) -> dict[str, UndoneService]:
    """Return, by code, the undone services whose place these drafts take."""
    undone = Service.with_undone.filter(code__among=[draft.timeline.code for draft in drafts], undone=True)
    waiting = UndoneService.objects.filter(service__in=undone, successor=None).select_related("service")
    return {former.service.code: former for former in waiting}


def restore(
    drafts: Sequence[Draft], formers: Mapping[str, UndoneService], import_id: int | None, audit: Audit
) -> dict[str, int]:
    """Put back the services that keep their account and offering, and return their ids by code.

    With the same id, invoices correct only what differs, and are not filled with refunds and new charges that cancel.
    """
    ids = {}
    by_days = defaultdict(list)
    for draft in drafts:
        new, former = draft.timeline, formers.get(draft.timeline.code)
        if former and (former.account_id, former.service.offering_id) == (new.tenures[0].account_id, new.tariff.id):
            ids[new.code] = former.service_id
            if (former.service.in_service, former.service.bill_from) != (new.in_service, new.bill_from):
                by_days[new.in_service, new.bill_from].append(former.service_id)
    for (in_service, bill_from), moved in by_days.items():
        Service.with_undone.filter(pk__among=moved).update(in_service=in_service, bill_from=bill_from)
    bulk.update(Service, list(ids.values()), audit, undone=False, stored_by=import_id)
    return ids


def take_over(drafts: Mapping[int, Draft], formers: Mapping[str, UndoneService], audit: Audit) -> list[str]:
    """Pass what the undone services had to their stored successors, given by id, and return warnings about that."""
    for pk, draft in drafts.items():
        if former := formers.get(draft.timeline.code):
            former.successor_id = pk
    returned = list(formers.values())
    _restore_notices([former for former in returned if former.successor_id == former.service_id], audit)
    warnings = list(_warnings(drafts, returned))
    for hook in after_services_return:
        warnings += hook(returned, audit)
    _save_successors(returned)
    return warnings


def _save_successors(returned: Sequence[UndoneService]) -> None:
    # Writing the rows again is many times quicker than `bulk_update`, and nothing points to them.
    bulk.delete(UndoneService.objects.filter(pk__among=[former.pk for former in returned]))
    bulk.save_new(UndoneService, returned)


def _warnings(drafts: Mapping[int, Draft], returned: Sequence[UndoneService]) -> Iterator[str]:
    plans = RoutingPlan.objects.filter(service__among=[former.service_id for former in returned])
    routed = set(plans.values_list("service", flat=True))
    for former in returned:
        assert former.successor_id
        code = former.service.code
        if lost := sorted(set(former.facts.numbers) - set(drafts[former.successor_id].numbers)):
            yield (
                f"{code} no longer has {listed(map(with_hyphens, lost))}. If that is wrong, add it under "
                "Telephone numbers. Any calls that it got by number stay with it, "
                "until their import is undone and run again."
            )
        if former.service_id in routed and former.successor_id != former.service_id:
            yield f"{code} has another account or offering, so its routing plan must be imported again."


def _restore_notices(restored: Sequence[UndoneService], audit: Audit) -> None:
    """Give each term that ends as it did before the notices that it had, so that nobody gets one twice."""
    terms = Term.objects.filter(service__among=[former.service_id for former in restored])
    signed_now = {term.service_id: term for term in terms}
    noticed: list[tuple[int, int, FormerTerm]] = []  # A term's id, its account's, and what it was.
    renewed: list[tuple[UndoneService, FormerTerm]] = []
    outcomes = defaultdict(list)
    for former in restored:
        term, terms_before = signed_now.get(former.service_id), former.facts.terms
        if not term or not terms_before or term.expires_on != terms_before[0].expires_on:
            continue
        signed, *renewals = terms_before
        noticed.append((term.pk, former.account_id, signed))
        # The daily job records renewals from an open term, so one that differs is left open for it.
        if _contract(term) == _contract(signed) and signed.outcome != Term.Outcome.OPEN:
            outcomes[signed.outcome].append(term.pk)
            renewed += [(former, renewal) for renewal in renewals]
    for outcome, term_ids in outcomes.items():
        bulk.update(Term, term_ids, audit, outcome=outcome)
    rows = [(former.service_id, *(getattr(renewal, name) for name in TERM_FIELDS)) for former, renewal in renewed]
    for pk, (former, renewal) in zip(bulk.create(Term, ["service", *TERM_FIELDS], rows, audit), renewed, strict=True):
        noticed.append((pk, former.account_id, renewal))
    notices = [(pk, account, *astuple(notice)) for pk, account, was in noticed for notice in was.notices]
    bulk.insert(Notice, ["term", "account", "days_before", "due_on", "mail", "cancelled", "overtaken_at"], notices)


def _contract(term: Term | FormerTerm) -> tuple[object, ...]:
    return term.months, term.starts_on, term.minimum_calls, term.discount_rate, term.commitment
