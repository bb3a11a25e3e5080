"""Finds the services that pay for a switch's calls."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from hashlib import blake2b
from itertools import chain
from typing import NamedTuple

from billing.models import UnmatchedCall, UsageSource
from billing.rating.meter import OUTSIDE
from billing.usage._joining import WholeCall
from billing.usage._spans import seconds_in
from billing.usage.intake import Entry
from billing.usage.service_lookup import ServiceEntry, ServiceLookup
from orders.models import TelephoneNumber
from tariffs.dial_plan import Number
from tariffs.provisions.usage import VolumeTiers

INTERNAL = "internal"
_UNKNOWN = UnmatchedCall.Cause.UNKNOWN.value


def reference(source_id: int, call_id: str, inbound: bool) -> str:
    """Return the id of the usage record for one end of a call. Stored records depend on it never changing."""
    return f"{source_id}:{blake2b(f'{inbound}|{call_id}'.encode(), digest_size=16).hexdigest()}"


def references(source_id: int, call_ids: Iterable[str], inbound: bool) -> dict[str, str]:
    """Return the call's id for each `reference` of these calls. Taking many at a time is twice as quick."""
    source, end = f"{source_id}:", f"{inbound}|"
    return {source + blake2b((end + call_id).encode(), digest_size=16).hexdigest(): call_id for call_id in call_ids}


class Placed(NamedTuple):
    """A call's numbers as they were meant, and an entry for each end that pays, by whether that is the called one."""

    caller: Number
    called: Number
    entries: dict[bool, Entry]
    why_none: str
    """With no entries: `INTERNAL`, or an `UnmatchedCall.Cause`."""


class Payers:
    """The caller pays for a call, and so does a called number whose tariff counts the calls that it routes."""

    def __init__(self, source: UsageSource, services: ServiceLookup) -> None:
        self.source = source
        self.services = services
        self.plan = source.dial_plan()

    def place(self, calls: Sequence[WholeCall]) -> list[Placed]:
        """Return who pays for each call."""
        callers = {text: self.plan.caller(text) for text in {call.caller for call in calls}}
        called = {text: self.plan.called(text) for text in {call.called for call in calls}}
        holders = _holders({number.ten_digits for number in chain(callers.values(), called.values())})
        self.services.load(set(chain.from_iterable(holders.values())))
        return [self._place(call, callers[call.caller], called[call.called], holders) for call in calls]

    def _place(self, call: WholeCall, caller: Number, called: Number, holders: dict[str, list[str]]) -> Placed:
        entries = {}
        if caller.is_extension and called.is_extension:
            return Placed(caller, called, {}, INTERNAL)
        why_none = _UNKNOWN
        if called.ten_digits in holders:
            code = self._holder(holders[called.ten_digits], call)
            if self.pays_for_inbound(code, call):
                entries[True] = self.entry(call, code, caller, inbound=True)
            elif not caller.is_extension:
                why_none = UnmatchedCall.Cause.INCOMING.value
        elif called.is_extension:
            why_none = UnmatchedCall.Cause.INCOMING.value
        if caller.ten_digits in holders:
            code = self._holder(holders[caller.ten_digits], call)
            if called.is_extension:
                why_none = INTERNAL
            elif self.pays_for_inbound(code, call):
                why_none = UnmatchedCall.Cause.RECEIVES_ONLY.value
            else:
                entries[False] = self.entry(call, code, called, inbound=False)
        return Placed(caller, called, entries, why_none)

    def _holder(self, codes: list[str], call: WholeCall) -> str:
        """A number can pass from one service to another. Return the newest that was in service on the day."""
        if len(codes) > 1:
            for code in codes:
                service = self.services[code]
                if service.rating_on(_answered_at(call, service).date()) != OUTSIDE:
                    return code
        return codes[0]

    def pays_for_inbound(self, code: str, call: WholeCall) -> bool:
        service = self.services[code]
        tariff = service.tariff
        return tariff.has(VolumeTiers) and bool(tariff.rule(VolumeTiers, _answered_at(call, service).date()))

    def entry(self, call: WholeCall, code: str, other: Number, *, inbound: bool) -> Entry:
        """Return the entry by which a service pays for a call. `other` is the number at its other end."""
        source, service = self.source, self.services[code]
        moment = _answered_at(call, service)
        zone = "intra" if inbound or other.is_local else "outside"
        takes_type = source.usage_type and not inbound and not (self.plan.local_prefixes and other.is_local)
        # Where no rule could price a plain call, the type is kept for the day when a plan is published.
        suits_type = source.usage_type in service.types or not service.meters_plain_calls
        kind = source.usage_type if takes_type and suits_type else "call"
        shown = other.text
        rating = service.rating_on(moment.date())
        # A deck must not take an extension, or a number with no area code, for one in another country.
        if kind != "call" or service.has_plan_for_calls:
            shown = other.international or f"dialed {shown}"[:40]
        elif isinstance(rating, str) or zone in rating.unmetered:  # A deck may yet be published for it.
            shown = other.international if len(other.international) > 10 else f"dialed {shown}"[:40]
        record_id = reference(source.pk, call.id, inbound)
        return call.line, record_id, code, moment, kind, seconds_in(call.spans), source.kbps, zone, 1, shown


def _holders(numbers: set[str]) -> dict[str, list[str]]:
    """Return the codes of the services that have had each of these telephone numbers, newest first."""
    ours = TelephoneNumber.objects.filter(number__among=numbers).order_by("-pk")
    holders = defaultdict(list)
    for number, code in ours.values_list("number", "service__code"):
        holders[number].append(code)
    return holders


def _answered_at(call: WholeCall, service: ServiceEntry) -> datetime:
    return datetime.fromtimestamp(call.spans[0][0], service.zone)
