"""What staff can do with unrated usage: assign it, dismiss it, and withdraw a dismissal. Each leaves a record."""

import re

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from billing.models import UnmatchedCall, UnratedUsage, UsageDecision, UsageRecord
from billing.usage import unmatched
from billing.usage._replacing import void_all
from billing.usage.intake import Intake, NewRecord
from billing.usage.unrated import Selection
from common import bulk, codes
from common.errors import Refused
from common.history import Audit
from common.tables.importer import take_turn
from common.tables.problems import Findings
from common.tables.reader import ROWS_PER_BATCH
from common.words import listed
from orders.models import Service, TelephoneNumber
from tariffs import snapshot
from tariffs.catalog import Catalog
from tariffs.plans import metered_types

_FROM_A_SWITCH = re.compile(r"\d+:[0-9a-f]{32}")
_NOTHING_WAITS = "None of this usage is waiting any more."


@transaction.atomic
def assign_calls(selection: Selection, service: Service, audit: Audit, *, give_number: bool = False) -> UsageDecision:
    """Charge unmatched calls to a service. With `give_number`, it gets the caller's number, and so later calls too."""
    take_turn("usage")
    if give_number:
        _give_number(selection.subject, service, audit)
    count = unmatched.charge_to(selection.rows(), service)
    if not count:
        raise Refused(_NOTHING_WAITS)
    if give_number:
        unmatched.match_waiting_calls()  # The number may have calls under another cause.
    return _record(UsageDecision.Action.ASSIGNED, selection, audit, records=count, service=service)


def _give_number(number: str, service: Service, audit: Audit) -> None:
    if codes.ten_digits(number) != number:
        raise Refused("Only a whole telephone number can be given to a service. List an extension on its source.")
    holders = TelephoneNumber.objects.filter(number=number)
    if taken := holders.filter(service__disconnected_on=None).exclude(service=service).first():
        raise Refused(f"This number belongs to {taken.service}.")
    if not holders.filter(service=service).exists():
        TelephoneNumber(service=service, number=number).save_by(audit)


@transaction.atomic
def assign_records(selection: Selection, service: Service | None, usage_type: str, audit: Audit) -> UsageDecision:
    """Move unrated records to another service, another type, or both. Each is voided, and a corrected one is stored."""
    if not (service or usage_type):
        raise Refused("Choose a service, a type, or both.")
    take_turn("usage")
    ids = list(selection.rows().order_by("pk").values_list("pk", flat=True))
    if not ids:
        raise Refused(_NOTHING_WAITS)
    void_all(dict.fromkeys(ids, ""), audit)
    intake, catalog = Intake(Findings(), compare=False), snapshot.current()
    for batch in bulk.chunks(ids, ROWS_PER_BATCH):
        records = list(UsageRecord.objects.filter(pk__among=batch).select_related("service").order_by("pk"))
        intake.tracks.load({record.service.code for record in records} | ({service.code} if service else set()))
        intake.store([_corrected(record, service, usage_type, intake, catalog) for record in records])
    intake.finish()
    details = {"records": len(ids), "service": service, "usage_type": usage_type}
    return _record(UsageDecision.Action.ASSIGNED, selection, audit, **details)


def _corrected(
    record: UsageRecord, service: Service | None, usage_type: str, intake: Intake, catalog: Catalog
) -> NewRecord:
    code, kind = (service or record.service).code, usage_type or record.type
    if not (target := intake.tracks.get(code)):
        raise Refused(f"The import of {code} was undone. Import it again, or choose another service.")
    if kind not in target.types:
        raise Refused(f"{code} has no usage of the type {kind}. Its types are {listed(target.types)}.")
    if record.billionths and not target.types[kind]:
        raise Refused(f"{record} has a quantity with decimals, which the type {kind} cannot have.")
    if not record.seconds and kind != record.type and target.may_time(kind, record.zone):
        raise Refused(f"{record} has no length, and {kind} is priced by time. Void it, and import it again.")
    number = record.other_number
    was_plain = record.type == "call" and "call" not in metered_types(catalog.by_id[record.service.offering_id])
    if was_plain and _FROM_A_SWITCH.fullmatch(record.reference) and codes.ten_digits(number) == number:
        number = f"1{number}"  # It was kept without the country code that a rate deck needs.
    what = kind, record.seconds, record.kbps, record.zone, record.exact_quantity, number
    # The old record keeps its id, so that its file is still known if it is imported again.
    entry = 0, f"assigned~{record.pk}", code, record.started_at, *what
    return NewRecord(entry, record.stored_by_id, record.spans)


@transaction.atomic
def dismiss(selection: Selection, audit: Audit, *, for_good: bool = False, void: bool = False) -> UsageDecision:
    """Take usage off the list. With `for_good`, later usage of the same cause and subject is never listed.

    Dismissed calls that have no service are never billed. Dismissed records are still billed if a back-dated order or
    revision gives them a price, unless `void` strikes them out.
    """
    if for_good and not selection.can_be_for_good:
        raise Refused("This cannot be dismissed for good, since later usage might then go unbilled and unseen.")
    if void and (for_good or selection.is_unmatched):
        raise Refused("Only records that are already stored can be voided. Choose one or the other.")
    take_turn("usage")
    action = UsageDecision.Action.VOIDED if void else UsageDecision.Action.DISMISSED
    decision = _record(action, selection, audit, for_good=for_good)
    if selection.is_unmatched:
        decision.records = selection.rows().update(decision=decision)
    elif void:
        ids = dict.fromkeys(selection.rows().values_list("pk", flat=True), "")
        void_all(ids, audit)
        decision.records = len(ids)
    else:
        decision.records = selection.rows().update(seen=True, decision=decision)
    if not decision.records:
        raise Refused(_NOTHING_WAITS)
    decision.save(update_fields=["records"])
    return decision


@transaction.atomic
def dismiss_chosen(chosen: QuerySet[UnratedUsage], audit: Audit) -> None:
    """Take some records off the list, with a decision for each cause among them."""
    waiting = UnratedUsage.objects.filter(pk__in=chosen.values("pk"), seen=False)
    for cause in list(waiting.order_by("reason").values_list("reason", flat=True).distinct()):
        decision = _record(UsageDecision.Action.DISMISSED, Selection(cause, "some records"), audit)
        decision.records = waiting.filter(reason=cause).update(seen=True, decision=decision)
        decision.save(update_fields=["records"])


@transaction.atomic
def withdraw(decision: UsageDecision, audit: Audit) -> None:
    """Put dismissed usage back on the list, and list its like again from now on."""
    take_turn("usage")
    standing = UsageDecision.objects.filter(pk=decision.pk, action=UsageDecision.Action.DISMISSED, withdrawn_at=None)
    if not standing.update(withdrawn_at=timezone.now(), withdrawn_by=audit.user_id, withdrawn_because=audit.reason):
        raise Refused("Only a dismissal that still stands can be withdrawn.")
    UnratedUsage.objects.filter(decision=decision).update(seen=False, decision=None)
    calls = UnmatchedCall.objects.filter(decision=decision)
    if calls.update(decision=None):
        unmatched.look_again(Selection(decision.cause, decision.subject).rows())


def _record(action: str, selection: Selection, audit: Audit, **details: object) -> UsageDecision:
    return UsageDecision.objects.create(
        action=action,
        cause=selection.cause,
        subject=selection.subject,
        reason=audit.reason,
        created_by_id=audit.user_id,
        **details,
    )
