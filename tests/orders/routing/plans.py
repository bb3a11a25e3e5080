"""Builds routing plans in memory, in the notation that people use.

    plan(NORTH, SOUTH, options=[at(A, slot("mon-fri 9:00 17:00"), slot("other", B), special("2026-07-04", C))])

Parts are plain data until `plan` reads them, so they may stand in `parametrize`.
"""

from orders.routing import notation
from orders.routing.plan import Plan
from tariffs.provisions.routing import Routing
from tests.pure import day, tariff

A, B, C, D = "405-555-0101", "405-555-0102", "405-555-0103", "405-555-0104"
FALLBACK = "405-555-0100"
"""A plan's default number, unless the test names another."""


def routing_rule():
    """IntelliNumber's provision for routing plans."""
    return tariff("ok-intellinumber").rule(Routing, day("2026-03-01"))


def area(name, zips, to):
    """A trade area, such as `area("North", "73102 73103", f"{A} 60%, {B} 40%")`."""
    return {"name": name, "zips": zips.split(), "destinations": to}


def slot(when, to=""):
    """A schedule's entry for days and times such as `mon-fri 9:00 17:00`, for whole days, or for `other` times."""
    days, *times = when.split()
    return {"days": days, "destinations": to} | dict(zip(("start", "end"), times, strict=False))


def special(date, to):
    """A date on which calls go elsewhere."""
    return {"date": date, "destinations": to}


def at(place, *entries):
    """The slots and dates at one place."""
    schedule = [entry for entry in entries if "date" not in entry]
    return {"at": place, "schedule": schedule, "dates": [entry for entry in entries if "date" in entry]}


def nights(place, to, *dates, opens="9:00"):
    """A place that keeps its calls in office hours, and sends them elsewhere at all other times."""
    return at(place, slot(f"mon-fri {opens} 17:00"), slot("other", to), *dates)


NORTH = area("North", "73102 73103", A)
SOUTH = area("South", "73160", B)
EAST = area("East", "73110", C)


def plan(*areas, options=(), default=FALLBACK):
    """A plan, which is not checked for faults."""
    places = [
        place | {part: [_read(entry) for entry in place[part]] for part in ("schedule", "dates")} for place in options
    ]
    return Plan(default=default, areas=[_read(part) for part in areas], options=places)


def _read(part):
    read = part | {"destinations": notation.shares(part["destinations"])}
    if "days" in part:
        read["days"] = () if part["days"] == "other" else notation.weekdays(part["days"])
    return read
