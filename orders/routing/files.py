"""Exports and imports routing plans as tables. What is exported for the switch can be imported again."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from datetime import date
from typing import IO, NamedTuple

from django.utils import timezone
from pydantic import ValidationError

from common.errors import Refused
from common.history import Audit
from common.tables import cells
from common.tables.importer import Importer, Summary
from common.tables.reader import Column, Row, Table
from orders import queries
from orders.columns import SERVICE
from orders.models import Service
from orders.quoting.parsing import sentences
from orders.routing import charging, checking, notation, store
from orders.routing.plan import DEFAULT, LONGEST_AREA_NAME, Plan, Share, Slot, place
from orders.timeline import Timeline
from tariffs import snapshot
from tariffs.keys import Key
from tariffs.provisions.routing import Routing

HEADER = ("service", "trade_area", "zip", "destination", "percent", "at", "days", "start", "end", "date")
OTHER_TIMES = "other"


def plan_rows(service: str, plan: Plan) -> Iterator[tuple[object, ...]]:
    """Yield a plan as rows under `HEADER`: the default, the trade areas, and then each place's schedule and dates."""

    def row(share: Share | None, **values: object) -> tuple[object, ...]:
        values["service"] = service
        if share:
            values["destination"] = share.number
            values["percent"] = share.percent
        return tuple(values.get(name) for name in HEADER)

    yield row(Share(number=plan.default), zip=DEFAULT)
    for area in plan.areas:
        for index, code in enumerate(area.zips):
            # A shared area's destinations are listed once, with its first ZIP code.
            if index > 0 and len(area.destinations) > 1:
                yield row(None, trade_area=area.name, zip=notation.show_zip(code))
            else:
                for share in area.destinations:
                    yield row(share, trade_area=area.name, zip=notation.show_zip(code))
    for options in plan.options:
        for slot in options.schedule:
            if not slot.destinations:
                yield row(None, at=options.at, **_time_cells(slot))
            for share in slot.destinations:
                yield row(share, at=options.at, **_time_cells(slot))
        for special in options.dates:
            for share in special.destinations:
                yield row(share, at=options.at, date=special.date)


def _time_cells(slot: Slot) -> dict[str, str]:
    if not slot.days:
        return {"days": OTHER_TIMES}
    return {"days": " ".join(slot.days), "start": slot.start, "end": slot.end}


def _plain(parse: Callable[[str], object]) -> cells.Parser:
    """Make a column's parser from a function that has no use for the file's conventions."""
    return lambda cell, conventions: parse(cell)


def _zip(cell: str) -> tuple[str, bool]:
    """Read a ZIP code or `default`, and say whether it is doubtful: it could be a ZIP+4 that has lost leading zeros."""
    if cell.lower() == DEFAULT:
        return DEFAULT, False
    return notation.zip_code(cell), bool(re.fullmatch(r"[1-9]\d{6,7}", cell))


def _days(cell: str) -> tuple[str, ...]:
    """Read weekdays. A slot for all other times has none."""
    return () if cell.lower() == OTHER_TIMES else notation.weekdays(cell)


def _percent(cell: str, conventions: cells.Conventions) -> object:
    return cells.whole(1, 100)(cell.removesuffix("%").strip(), conventions)


class _Entry(NamedTuple):
    """The slot or special date that a row is about. It has either `days` or a `date`."""

    at: str
    date: date | None
    days: tuple[str, ...] | None
    start: str
    end: str


class _Draft:
    """One service's plan, as it is gathered from the file's rows."""

    def __init__(self, table: Table, first: Row) -> None:
        self.table = table
        self.first = first
        self.default = ""
        self.area_by_zip: dict[str, str] = {}
        self.spellings: dict[str, str] = {}  # An area's name may come in any case, and the first spelling is kept.
        # Each split is a percentage by destination.
        self.area_splits: dict[str, dict[str, int]] = defaultdict(dict)
        self.entry_splits: dict[_Entry, dict[str, int]] = defaultdict(dict)
        self.first_doubtful: Row | None = None

    def take(self, row: Row) -> None:
        """Add a row to the plan, or complain of it."""
        code, doubtful = row["zip"] or ("", False)
        if doubtful and not self.first_doubtful:
            self.first_doubtful = row
        if row["at"] or row["days"] is not None or row["date"]:
            self._take_entry(row, code)
        elif code == DEFAULT:
            self._take_default(row)
        elif not row["trade_area"]:
            self.table.complain(row, "trade_area", "A value is required.")
        elif not code and not row["destination"]:
            self.table.complain(row, "zip", "A value is required.")
        else:
            self._take_area(row, code)

    def _take_entry(self, row: Row, code: str) -> None:
        has_days, has_date = row["days"] is not None, row["date"] is not None
        if code or row["trade_area"] or not row["at"] or has_days == has_date:
            self.table.complain(row, "at", "A schedule or date has at and one of days and date, and no area or ZIP.")
            return
        entry = _Entry(at=row["at"], date=row["date"], days=row["days"], start=row["start"], end=row["end"])
        self._add_destination(row, self.entry_splits[entry])

    def _take_default(self, row: Row) -> None:
        if not row["destination"] or self.default not in ("", row["destination"]) or row["percent"] != 100:
            self.table.complain(row, "destination", "A service has exactly one default number.")
        self.default = row["destination"]

    def _take_area(self, row: Row, code: str) -> None:
        name = self.spellings.setdefault(row["trade_area"].casefold(), row["trade_area"])
        if code:
            first_area = self.area_by_zip.setdefault(code, name)
            if first_area != name:
                self.table.complain(row, "zip", f"{notation.show_zip(code)} is already in trade area {first_area}.")
        # A row that only gives a share needs no ZIP code, and an area's later rows need no destination.
        if row["percent"] == 100:
            if not code:
                self.table.complain(row, "zip", "A value is required.")
            elif name not in self.area_splits and not row["destination"]:
                self.table.complain(row, "destination", "A value is required.")
        self._add_destination(row, self.area_splits[name])

    def _add_destination(self, row: Row, split: dict[str, int]) -> None:
        if number := row["destination"]:
            percent = row["percent"]
            if split.setdefault(number, percent) != percent:
                self.table.complain(row, "percent", f"An earlier row gives this destination {split[number]}.")

    def plan(self) -> Plan:
        """Build the plan from the rows taken. Raises pydantic's `ValidationError` if they do not make one."""
        return Plan.model_validate({"default": self.default, "areas": self._areas(), "options": self._options()})

    def _areas(self) -> list[dict[str, object]]:
        zips = defaultdict(list)
        for code, name in self.area_by_zip.items():
            zips[name].append(code)
        return [
            {"name": name, "zips": zips[name], "destinations": _shares(split)}
            for name, split in self.area_splits.items()
        ]

    def _options(self) -> list[dict[str, object]]:
        places: dict[str, dict[str, list[object]]] = defaultdict(lambda: {"schedule": [], "dates": []})
        for entry, split in self.entry_splits.items():
            if entry.date:
                places[entry.at]["dates"].append({"date": entry.date, "destinations": _shares(split)})
            else:
                slot = {"days": entry.days, "start": entry.start, "end": entry.end, "destinations": _shares(split)}
                places[entry.at]["schedule"].append(slot)
        return [{"at": at, **options} for at, options in places.items()]


def _shares(split: dict[str, int]) -> list[dict[str, object]]:
    return [{"number": number, "percent": percent} for number, percent in split.items()]


def read_plan(file: IO[bytes], service: str) -> Plan:
    """Return one service's plan from a routing file, for an order. Raise Refused if the file does not give one.

    Whether the tariff allows the plan is left to the order's quote.
    """
    table = Table(file, ROUTING.columns)
    drafts = _gather(table)
    table.raise_problems()
    draft = drafts.get(service)
    if not draft:
        raise Refused(f"The file has no rows for {service}.")
    if not draft.default:
        raise Refused("The file needs a row whose zip is default.")
    try:
        return draft.plan()
    except ValidationError as error:
        raise Refused(" ".join(sentences(error))) from error


def _load(table: Table, audit: Audit) -> Summary:
    """Check and store the plan of each service in the file."""
    drafts = _gather(table)
    # A plan that lacks its bad rows would seem to have further faults.
    rows_are_sound = not table.problems
    counts = {"plans stored": 0, "already known": 0, "ZIP codes": 0}
    timelines = _lock_services(drafts)
    for code, draft in drafts.items():
        if code not in timelines:
            table.complain(draft.first, "service", f"There is no service {code}.")
        elif rows_are_sound and (plan := _checked_plan(draft, timelines[code])):
            stored = _store_if_changed(draft, timelines[code], plan, audit=audit)
            counts["plans stored" if stored else "already known"] += 1
            counts["ZIP codes"] += plan.zip_count
    table.raise_problems()
    return Summary(counts)


def _gather(table: Table) -> dict[str, _Draft]:
    """Gather the rows that could be read into a draft for each service, by its code."""
    drafts: dict[str, _Draft] = {}
    for row in table:
        if row.sound:
            code = row["service"]
            if code not in drafts:
                drafts[code] = _Draft(table, row)
            drafts[code].take(row)
    return drafts


def _lock_services(service_codes: Collection[str]) -> dict[str, Timeline]:
    """Lock the services that have these codes, and return their timelines by code."""
    services = Service.objects.filter(code__among=service_codes).select_for_update(no_key=True).order_by("pk")
    timelines = queries.timelines(snapshot.current(), [service.pk for service in services])
    return {timeline.code: timeline for timeline in timelines.values()}


def _checked_plan(draft: _Draft, timeline: Timeline) -> Plan | None:
    """Return the draft's plan, or complain of its faults and return None."""
    today = timezone.localdate()
    rule = timeline.tariff.rule(Routing, today)
    if not rule:
        faults = [f"{timeline.tariff.name} has no routing plans."]
    elif not draft.default:
        faults = ["It needs a row whose zip is default."]
    else:
        try:
            plan = draft.plan()
            faults = checking.problems(plan, rule, store.own_numbers(timeline))
        except ValidationError as error:
            faults = sentences(error)
        else:
            if not faults:
                _warn_of_doubtful_zips(draft)
                _warn_of_quantities(draft, timeline, charging.quantities(plan, rule), today=today)
                return plan
    for fault in faults:
        draft.table.complain(draft.first, "service", f"{timeline.code}: {fault}")
    return None


def _warn_of_doubtful_zips(draft: _Draft) -> None:
    if draft.first_doubtful:
        cause = "7 or 8 digits are read as a prefix. Give a ZIP+4 that has lost its zeros a hyphen."
        draft.table.warn(draft.first_doubtful, "zip", cause)


def _warn_of_quantities(draft: _Draft, timeline: Timeline, quantities: dict[Key, int], today: date) -> None:
    """Warn wherever the service is billed for another quantity than its plan needs."""
    state = timeline.on(max(today, timeline.in_service))
    if not state:
        return
    for key, needed in quantities.items():
        held = state.holding.get(key, 0)
        if held != needed:
            cause = f"{timeline.code} is billed for {held} × {timeline.tariff.label(key)}, and its plan has {needed}."
            draft.table.warn(draft.first, "service", cause)


def _unordered(plan: Plan) -> object:
    """Return the plan in a form that compares equal whatever the order of its parts."""
    places = {(options.at, frozenset(options.schedule), frozenset(options.dates)) for options in plan.options}
    return plan.default, set(plan.areas), places


def _store_if_changed(draft: _Draft, timeline: Timeline, plan: Plan, audit: Audit) -> bool:
    """Store the plan unless the service has it already, and return whether it was stored.

    An imported plan can be imported again, corrected, until an order has changed it.
    """
    latest = store.in_force(timeline.id)
    if latest and _unordered(store.whole(latest)) == _unordered(plan):
        return False
    if latest and latest.order_id:
        draft.table.complain(
            draft.first, "service", f"{timeline.code} has another plan, from an order. Change it by an order."
        )
    store.save(timeline.id, timeline.in_service, plan, audit)
    return True


ROUTING = Importer(
    "routing",
    [
        SERVICE,
        Column(
            "trade_area",
            cells.text(LONGEST_AREA_NAME),
            required=True,
            may_be_blank=True,
            other_names=("trade_area_name", "area", "area_name", "territory"),
            last_resorts=("region", "store", "location"),
        ),
        Column(
            "zip",
            _plain(_zip),
            required=True,
            may_be_blank=True,
            aliases=("zip_code",),
            other_names=("postal_code", "postcode", "zip5"),
        ),
        Column(
            "destination",
            cells.telephone_number,
            required=True,
            may_be_blank=True,
            other_names=("destination_number", "route_to", "ring_to", "forward_to", "terminating_number"),
            last_resorts=("phone", "phone_number"),
        ),
        Column("percent", _percent, default=100, other_names=("percentage", "pct", "allocation"), cautious=True),
        Column("at", _plain(place)),
        Column("days", _plain(_days)),
        Column("start", _plain(notation.clock), default="00:00"),
        Column("end", _plain(notation.clock), default="24:00"),
        Column("date", cells.day),
    ],
    _load,
)
