"""Builds the bundled tariffs and services in memory, for tests of the arithmetic that need no database.

    digiline = with_price(tariff("ok-digiline"), "2026-03-01", "caller-id", monthly="9.00")
    line = service(digiline, "basic-rate-interface", "caller-id x2", term_months=12, in_service="2026-01-01")
    line = disconnected(with_items(line, "2026-04-01", "caller-id x1"), "2026-06-15")

Dates and amounts may be given as text. Nothing is changed in place, and nothing is checked as an order would be.

Call these inside a test or a fixture, not at import or in `parametrize`. A tariff and a timeline remember their
answers, so one that outlives its test hides faults from `make mutants`.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import count

from common.periods import BEGINNING, FOREVER, Period
from orders.timeline import Timeline
from orders.timeline.facts import DiscountFact, ItemFact, TenureFact, TermFact
from tariffs import snapshot
from tariffs.bundle import comparing, files
from tariffs.catalog import AMOUNTS, Catalog, ElementInfo, Rate, Series, Tariff
from tariffs.files import examples
from tariffs.keys import Key, PriceKey
from tariffs.models import Element, Offering, Revision
from tariffs.prefixes import Deck, DeckRate
from tariffs.provisions import KINDS
from tests.carrier import item

ACCOUNT = 1
"""The id of the account that has a service, unless the test names another."""
REVISION = 1000
"""The id of the revision that a test's own prices and provisions come from."""


def day(text):
    """The date written as `2026-03-01`. A date, or None, is returned as it is."""
    return date.fromisoformat(text) if isinstance(text, str) else text


def period(start, end):
    """The days from `start` up to, and not including, `end`."""
    return Period(day(start), day(end))


def catalog(*revised):
    """The bundled catalog, with any `revised` tariffs in place of their originals. It has no amendments."""
    tariffs = {code: tariff(code) for code in _bundled_tariffs()}
    return Catalog(tariffs | {changed.code: changed for changed in revised}, amendments=())


def tariff(code):
    """One bundled tariff or example, as a new copy that remembers no answers yet."""
    return replace(_bundled_tariffs().get(code) or _example_tariffs()[code])


def with_price(tariff, effective, name, term=None, **amounts):
    """The tariff with new amounts, such as `monthly="9.00"`, from a date in the row for `element/variant` and `term`.

    Other amounts stay as they were. If the sheet has no row for exactly that term, one is added.
    """
    key, effective = PriceKey(*Key.parse(name), term), day(effective)
    assert key.element in tariff.elements, f"{tariff} has no element {key.element}."
    blank = Rate(**dict.fromkeys(AMOUNTS), usoc="", paragraph="", note="", revision=REVISION, since=effective)
    amounts = {column: _decimal(amount) for column, amount in amounts.items()}
    rate = replace(tariff.row(key, effective) or blank, **amounts, revision=REVISION, since=effective)
    return replace(tariff, prices=_changed(tariff.prices, key, effective, rate))


def without_price(tariff, effective, name, term=None):
    """The tariff with one row of its sheet discontinued from a date."""
    key = PriceKey(*Key.parse(name), term)
    assert key in tariff.prices, f"{tariff} has no row {key}."
    return replace(tariff, prices=_changed(tariff.prices, key, day(effective), None))


def with_provision(tariff, effective, code, kind=None, **parameters):
    """The tariff with a provision changed from a date. Give `kind` for a new provision, or to start one afresh."""
    effective = day(effective)
    if kind is None:
        earlier = tariff.provisions[code].on(effective)
        kind, parameters = earlier.kind, earlier.model_dump() | parameters
    rule = KINDS[kind](**parameters | {"code": code, "since": effective, "revision": REVISION})
    return replace(tariff, provisions=_changed(tariff.provisions, code, effective, rule))


def with_deck(tariff, effective, code, rates):
    """The tariff with a new deck in a provision from a date. `rates` maps a prefix to `"0.01"` or `("0.01", 30, 6)`."""
    rows = {prefix: (row,) if isinstance(row, str) else row for prefix, row in rates.items()}
    deck = Deck.of((prefix, DeckRate(Decimal(price), *rest)) for prefix, (price, *rest) in rows.items())
    revised = with_provision(tariff, effective, code, deck=deck.digest)
    return replace(revised, decks={**tariff.decks, deck.digest: deck})


def without_provision(tariff, effective, code):
    """The tariff with a provision withdrawn from a date."""
    assert code in tariff.provisions, f"{tariff} has no provision {code}."
    return replace(tariff, provisions=_changed(tariff.provisions, code, day(effective), None))


def service(
    offering, *items, in_service="2012-01-01", bill_from=None, term_months=0, term_start=None, account=ACCOUNT, id=1
):
    """The timeline of a service at Main St. Its term and its billing start with it, unless told otherwise.

    `offering` is a code or a Tariff. An item is `element/variant x2 @612.50`, where the last is a signed rate.
    """
    start = day(in_service)
    timeline = Timeline(
        id=id,
        code=f"S{id}",
        tariff=tariff(offering) if isinstance(offering, str) else offering,
        in_service=start,
        bill_from=day(bill_from) or start,
        disconnected_on=None,
        tenures=(TenureFact(start, account, "Main St"),),
    )
    timeline = with_items(timeline, start, *items)
    signed = [text for text in items if "@" in text]
    assert term_months or not signed, "A signed rate needs a term."
    return with_term(timeline, term_start or start, term_months, *signed) if term_months else timeline


def with_items(timeline, effective, *items, plan_change=False):
    """The service holding these quantities from a date. `caller-id x0` removes an item."""
    facts = []
    for text in items:
        key = _key(text)
        assert key in timeline.tariff.keys_on(day(effective)), f"{timeline.tariff} has no item {key}."
        facts.append(ItemFact(day(effective), key, item(text)["quantity"], plan_change))
    return with_facts(timeline, items=facts)


def with_term(timeline, starts_on, months, *signed, minimum_calls=None, discount_rate=None):
    """The service with a new term, which cuts short any that is running. A signed rate is `element/variant @612.50`."""
    rates = {_key(text): Decimal(item(text)["signed_rate"]) for text in signed}
    term = TermFact(months, day(starts_on), None, rates, minimum_calls, _decimal(discount_rate))
    return timeline.without_terms_from(term.starts_on).with_term(term)


def with_discount(timeline, percent, starts_on, ends_on=FOREVER, *, elements=(), termination_percent=None):
    """The service with a percentage off some elements, or off every rate, up to the day before `ends_on`."""
    discount = DiscountFact(
        plan="discount",
        name="Discount",
        paragraph="",
        percent=_decimal(percent),
        starts_on=day(starts_on),
        ends_on=day(ends_on),
        elements=tuple(elements),
        termination_percent=_decimal(termination_percent),
    )
    return with_facts(timeline, discounts=[discount])


def with_facts(timeline, **facts):
    """The service with more facts of any kind, such as `charges=[ChargeFact(...)]` or `suspensions=[...]`."""
    return replace(timeline, **{kind: (*getattr(timeline, kind), *more) for kind, more in facts.items()})


def transferred(timeline, effective, account, site="Main St"):
    """The service in the hands of another account, or at another site, from a date."""
    return with_facts(timeline, tenures=[TenureFact(day(effective), account, site)])


def disconnected(timeline, effective):
    """The service ended, with `effective` as its first day out of service. No termination charge is added."""
    return replace(timeline, disconnected_on=day(effective))


def _decimal(amount):
    return None if amount is None else Decimal(str(amount))


def _key(text):
    return Key.parse(text.split()[0])


def _changed(series_by_key, key, effective, value):
    """A tariff's prices or provisions, in which one takes a new value from a date until its next change."""
    series = series_by_key.get(key, Series((), ()))
    by_day = dict(zip(series.days, series.values, strict=True)) | {effective: value}
    return {**series_by_key, **snapshot._series({key: by_day})}


@cache
def _bundled_tariffs():
    """Read the guidebooks, once in a process. No test is given these objects themselves."""
    ids = count(1)
    return {book.code: _read_tariff(book, offering_id, ids) for offering_id, book in enumerate(files.read(), 1)}


@cache
def _example_tariffs():
    ids, tariffs = count(5000), {}
    for offering_id, book in enumerate(examples.books(), 100):
        decks = {deck.digest: deck for deck in book.decks.values()}
        tariffs[book.code] = replace(_read_tariff(book, offering_id, ids), decks=decks)
    return tariffs


def _read_tariff(book, offering_id, ids):
    """Make the rows that `load_guidebooks` would save, and read them as the snapshot does."""
    elements = {
        code: ElementInfo(next(ids), code, entry.name, entry.description, entry.kind, entry.variants)
        for code, entry in book.elements.items()
    }
    printed = Revision(pk=next(ids), effective_on=BEGINNING)
    prices = {}
    for code, entry in book.elements.items():
        for price in entry.prices:
            row = comparing._price(price, entry, Element(code=code))
            row.revision = printed
            prices[row.key] = {BEGINNING: snapshot.rate_of(row)}

    revisions = [(printed, book.provisions)]
    revisions += [(Revision(pk=next(ids), effective_on=later.effective), later.provisions) for later in book.revisions]
    provisions = defaultdict(dict)
    for revision, rules in revisions:
        for rule in rules.values():
            row = comparing._provision(rule, Offering())
            row.revision = revision
            provisions[row.code][revision.effective_on] = row.rule()

    return Tariff(
        id=offering_id,
        **book.model_dump(include={"code", "name", "state", "time_zone", "description"}),
        elements=elements,
        prices=snapshot._in_sheet_order(snapshot._series(prices), elements),
        provisions=snapshot._series(provisions),
    )
