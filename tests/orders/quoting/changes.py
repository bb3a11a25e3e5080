"""Random changes to services of every bundled offering and example, and random ways of ordering the same changes."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby, product

from common.periods import BEGINNING, DAY, add_months
from tariffs.catalog import Series
from tests import pure
from tests.pure_orders import Desk

# Every offering was open then, and on every length of term.
INSTALLED_ON = date(2005, 1, 10)
ORDERED_ON = INSTALLED_ON + DAY

LOOP = ["loop-arrangement", "line-termination/inbound x4", "channel-termination/did x6", "transport/group-1 x6"]
DIGILINE = (
    ["basic-rate-interface", "flat-b-channel x2", "caller-id"],
    [
        ["caller-id x0"],
        ["caller-id x2"],
        ["basic-ekts"],
        ["flat-b-channel x1"],
        ["flat-b-channel x0", "usage-package/a"],
    ],
)
SELECTDATA = (
    ["port-control-link", "port-communication-link x3"],
    [
        *([f"port-communication-link x{count}"] for count in (0, 2, 5)),
        ["interface-communication-link x2"],
        ["port-control-link x0", "interface-control-link"],
        ["backup-d-channel"],
    ],
)
SELECTVIDEO = [["backup-d-channel"], ["calling-line-id"]]
# For each offering: what a service starts with, and the changes of items that it may undergo.
SERVICES = {
    "ar-selectdata": SELECTDATA,
    "ok-selectdata": SELECTDATA,
    "ar-selectvideo": (
        ["control-link/option-2", "communication-link/option-2 x2", "usage-package/a"],
        [
            *SELECTVIDEO,
            ["communication-link/option-2 x1"],
            ["usage-package/a x0", "usage-package/b"],
            [
                *("control-link/option-2 x0", "communication-link/option-2 x0", "usage-package/a x0"),
                *("control-link/option-1", "communication-link/option-1 x1"),
            ],
        ],
    ),
    "ok-selectvideo": (
        ["control-link/option-1", "communication-link/option-1 x2"],
        [*SELECTVIDEO, *([f"communication-link/option-1 x{count}"] for count in (0, 1, 4))],
    ),
    "mo-digiline": DIGILINE,
    "ok-digiline": DIGILINE,
    "tx-digiline": (
        ["basic-rate-interface", "ems-b-channel/tier-1 x2", "caller-id"],
        [
            ["caller-id x0"],
            ["call-trace"],
            ["ems-b-channel/tier-1 x1"],
            ["ems-b-channel/tier-1 x0", "ems-b-channel/tier-2 x1"],
            ["ems-b-channel/tier-1 x0", "flat-b-channel"],
        ],
    ),
    "ok-digital-loop": (
        LOOP,
        [
            ["line-termination/inbound x1"],
            ["line-termination/two-way x2"],
            ["loop-arrangement x2"],
            ["loop-protection"],
        ],
    ),
    "ok-supertrunk": (
        ["port", "loop-arrangement", "switch-use/did x10"],
        [
            ["switch-use/did x4"],
            ["switch-use/did x12"],
            ["switch-use/non-did x3"],
            ["switch-use/non-did x9"],
            ["port x2"],
        ],
    ),
    "ok-access-advantage": (
        ["transport x2", "voice-line x6"],
        [["voice-line x2"], ["voice-line x10"], ["transport x1"], ["transport x3"], ["cross-connect/same-office"]],
    ),
    "ok-csme": (
        ["connection/10m x5", "repeater x5"],
        [
            ["connection/10m x1"],
            ["connection/100m x1"],
            ["connection/1g x5"],
            ["repeater x0"],
            ["repeater x6"],
            ["evc"],
        ],
    ),
    "ok-intellinumber": (["number", "trade-area x3"], [["trade-area x1"], ["trade-area x4"], ["screening"]]),
}
# The same for the made-up examples.
EXAMPLES = {
    "business-pri": (["pri x3", "did-block"], [["pri x1"], ["pri x2"], ["pri x5"], ["did-block x0"]]),
    "cable-internet": (["internet", "modem"], [["modem x0"], ["modem x2"], ["internet x2"]]),
    "colocation": (["cabinet x2 @750.00", "cross-connect"], [["cabinet x1"], ["cabinet x4"], ["cross-connect x0"]]),
    "dedicated-internet": (
        ["port/100m x2 @610.00", "ip-block"],
        [["port/100m x1"], ["port/1g @1300.00"], ["port/100m x0", "port/1g"], ["ip-block x3"]],
    ),
    "enterprise-voice": (["access x2"], [["access x1"], ["access x3"], ["access x5"]]),
    "iot-data": (["sim/1gb"], [["sim/1gb x0", "sim/2gb"]]),
    "ip-transit": (["port", "commit x500 @0.70"], [["commit x100"], ["commit x900"], ["port x2"]]),
    "local-line": (["line", "voicemail"], [["dsl"], ["voicemail x0"], ["line x2"]]),
    "rural-fiber": (["fiber/basic"], [["fiber/basic x0", "fiber/fast"]]),
    "sip-trunk": (["trunk", "number x5"], [["number x2"], ["number x9"], ["trunk x2"]]),
}
SERVICES |= EXAMPLES


@dataclass(frozen=True)
class Change:
    """One thing that happens to a service on a day: a line that does nothing else."""

    day: date
    line: dict
    account: str = "A1"


def catalog():
    """The bundled catalog and the examples. Any example may change its term or its site, so that more is tried."""
    examples = [pure.tariff(code) for code in EXAMPLES]
    rule = {"kind": "mid-term-conversion", "cost": "termination"}
    return pure.catalog(*(pure.with_provision(tariff, BEGINNING, "conversion", **rule) for tariff in examples))


def catalog_without_ties_to_an_order():
    """The catalog less what the text ties to an order, apart from the charges for each order.

    Every unit has the first unit's price, and no waiver asks for one order.
    """
    tariffs = []
    for tariff in catalog():
        prices = {
            key: Series(series.days, tuple(replace(rate, nonrecurring_additional=None) for rate in series.values))
            for key, series in tariff.prices.items()
        }
        provisions = {code: series for code, series in tariff.provisions.items() if not code.startswith("upgraded")}
        tariffs.append(replace(tariff, prices=prices, provisions=provisions))
    return pure.catalog(*tariffs)


def starting_desks(catalog, offering):
    """Desks with two like services of the offering: on each term and cycle day, with and without installments."""
    desks = []
    for months, cycle_day in product(catalog[offering].terms(INSTALLED_ON), [1, 10, 20]):
        line = {"action": "install", "offering": offering, "items": SERVICES[offering][0], "term_months": months}
        if offering == "ok-intellinumber" and months:
            line |= {"minimum_calls": 5000, "discount_rate": "0.12"}
        if offering in ("sip-trunk", "enterprise-voice") and months:
            line["commitment"] = "9000.00"
        if not months:
            line["items"] = [text.partition(" @")[0] for text in line["items"]]
        if offering == "tx-digiline":
            line["discount"] = {"plan": "ems-discount", "months": 24, "competing_offer": True}
        for body in ({}, {"defer_months": 12}):
            desk = Desk(catalog=catalog, cycle_day=cycle_day)
            lines = [line, line | {"service": "S2", "site": {"name": "Oak St"}}]
            if not desk.order(lines, INSTALLED_ON, **body).refusals:
                desks.append(desk)
    return desks


def random_changes(chance, desk):
    """Up to five changes in order of date. No two of one day contradict each other, and several often share a day."""
    timeline = desk.services["S1"]
    offering, term = timeline.tariff.code, timeline.latest_term(INSTALLED_ON)
    days = [INSTALLED_ON + chance.choice([5, 22, 40, 60, 200, 500]) * DAY for _ in range(2)]
    days += [days[0] + DAY, term.ends_on if term else add_months(INSTALLED_ON, 3)]
    days = chance.sample(days, chance.choice([1, 2, 3]))
    changes, taken = [], set()
    for number in range(chance.randint(2, 5)):
        day, months = chance.choice(days), chance.choice(timeline.tariff.terms(INSTALLED_ON))
        items = {"action": "change", "items": chance.choice(SERVICES[offering][1])}
        new_term = {"action": "convert", "term_months": months}
        if offering == "ok-intellinumber" and months:
            new_term |= {"minimum_calls": 20000, "discount_rate": "0.06"}
        if term and day == term.ends_on and months:
            new_term["action"] = "renew"
        move = {"action": "move", "site": {"name": f"Site {number}"}, "same_office": chance.random() < 0.5}
        others = [{"action": "disconnect"}, {"action": "transfer", "to_account": "A2"}, move | {"service": "S2"}]
        if offering == "local-line":
            new_term = {"action": chance.choice(["suspend", "restore"])}
        if term and day == term.ends_on and timeline.renewal_after(term) and chance.random() < 0.5:
            new_term = {"action": "non-renew"}
        line = chance.choice([items, items, items, new_term, new_term, move, chance.choice(others)])
        touched = {(day, line.get("service"), text.split()[0]) for text in line.get("items", [line["action"]])}
        if line["action"] in ("convert", "renew", "non-renew", "suspend", "restore"):
            touched.add((day, "term"))
        if line["action"] in ("disconnect", "transfer"):
            touched.add("owner")
        if not touched & taken:
            taken |= touched
            changes.append(Change(day, {"service": "S1"} | line))
    changes.sort(key=lambda change: change.day)
    sold_on = min((change.day for change in changes if change.line["action"] == "transfer"), default=date.max)
    return [_as_owner(change, sold_on) for change in changes]


def _as_owner(change, sold_on):
    return replace(change, account="A2") if change.day > sold_on and change.line["service"] == "S1" else change


def plain_way(changes):
    """One order for each day and account, in order of date. Each order is a list of changes."""
    ordered = sorted(changes, key=lambda change: (change.day, change.account))
    return [_merged(list(group)) for _, group in groupby(ordered, key=lambda change: (change.day, change.account))]


def random_way(chance, desk, changes):
    """The same changes, split and merged into other orders, put under other verbs and booked in another sequence."""
    pieces = []
    for change in changes:
        if len(change.line.get("items", ())) > 1 and chance.random() < 0.2:
            pieces += [replace(change, line=change.line | {"items": [text]}) for text in change.line["items"]]
        else:
            pieces.append(change)
    orders = {}
    for piece in pieces:
        orders.setdefault((piece.day, piece.account, chance.randrange(3)), []).append(piece)
    shuffled = chance.sample(list(orders.values()), len(orders))
    lengths = Counter(change.line.get("term_months") for change in changes)
    lengths[desk.services["S1"].states[0].term_months] += 1
    return [_under_other_verbs(chance, _merged(order), lengths) for order in shuffled]


def _merged(order):
    """The order with all of its items on one line."""
    items = [text for change in order for text in change.line.get("items", ())]
    others = [change for change in order if change.line["action"] != "change"]
    if items:
        others.append(replace(order[0], line={"action": "change", "service": "S1", "items": items}))
    return others


def _under_other_verbs(chance, order, lengths):
    """Perhaps put the order's items on its renewal, conversion or move, and its conversion on its move."""
    lines = {change.line["action"]: dict(change.line) for change in order if change.line["service"] == "S1"}
    # A move that names the length which the service already has lets its term go on, and that is another change.
    months = lines.get("convert", {}).get("term_months")
    if "convert" in lines and "move" in lines and (lengths[months] == 1 or not months) and chance.random() < 0.5:
        lines["move"] = lines.pop("convert") | lines["move"]
    hosts = [action for action in lines if action in ("renew", "convert", "move")]
    if "change" in lines and hosts and chance.random() < 0.6:
        lines[chance.choice(hosts)]["items"] = lines.pop("change")["items"]
    changes = [replace(order[0], line=line) for line in lines.values()]
    changes += [change for change in order if change.line["service"] != "S1"]
    return chance.sample(changes, len(changes))


def book(desk, orders, after_each=None):
    """Place the orders, and return whether all were taken and none voided another.

    An order that is refused is tried again after the rest, since it may need one of them. `after_each` is called with
    each order that is taken, its quote, and what was to be billed before it.
    """
    waiting = list(orders)
    for _ in orders:
        for order in list(waiting):
            billed = desk.billed() if after_each else None
            lines = [change.line for change in order]
            quote = desk.order(lines, ORDERED_ON, effective_on=order[0].day, account=order[0].account)
            if not quote.refusals:
                waiting.remove(order)
                if after_each:
                    after_each(desk, order, quote, billed)
            if quote.voids:
                return False
    return not waiting
