"""Makes the book of an offering in the catalog: what is in force on a day, and what is published for later."""

from collections import Counter
from datetime import date

from common.errors import Refused
from common.periods import BEGINNING
from tariffs import snapshot
from tariffs.bundle.files import ElementEntry, LaterRevision, PriceEntry
from tariffs.catalog import ElementInfo, Rate, Tariff
from tariffs.files.book import OfferingFile
from tariffs.keys import Key, PriceKey, selects
from tariffs.models import Offering, Price, Provision, Revision
from tariffs.provisions.base import Rule


def book_of(code: str, day: date, *, assuming: Revision | None = None) -> OfferingFile:
    """Return an offering's book as published, or as it would be if the draft `assuming` were, or raise `Refused`.

    An offering that starts after `day` is given as it starts.
    """
    tariff = (snapshot.build(assuming=assuming) if assuming else snapshot.current())[code]
    if not tariff.change_days:
        raise Refused(f"{tariff} has nothing published yet.")
    day = max(day, tariff.change_days[0])
    revisions = _Revisions(tariff)
    provisions = {}
    for rule, start in _starts(tariff, day):
        (revisions.on(start).provisions if start > tariff.change_days[0] else provisions)[rule.code] = _undated(rule)
    for rule_code, series in tariff.provisions.items():
        for start, later in zip(series.days, series.values, strict=True):
            if start > day and later:
                revisions.on(start).provisions[rule_code] = _undated(later)
            elif start > day and series.on(date.fromordinal(start.toordinal() - 1)):
                revisions.on(start).discontinued.append(rule_code)
    elements = _elements(tariff, day, revisions)
    rules = [*provisions.values(), *(rule for later in revisions.in_order() for rule in later.provisions.values())]
    return OfferingFile(
        code=tariff.code,
        name=tariff.name,
        state=tariff.state,
        time_zone=tariff.time_zone,
        source=Offering.objects.get(pk=tariff.id).source,
        description=tariff.description,
        provisions=provisions,
        revisions=revisions.in_order(),
        elements=_in_use(elements, tariff, rules, revisions.in_order()),
    )


class _Revisions:
    """The book's dated revisions, each with the reason that was published for its day."""

    def __init__(self, tariff: Tariff) -> None:
        self.tariff = tariff
        self.by_day: dict[date, LaterRevision] = {}

    def on(self, day: date) -> LaterRevision:
        if day not in self.by_day:
            self.by_day[day] = LaterRevision(effective=day, reason=self._reason(day))
        return self.by_day[day]

    def in_order(self) -> list[LaterRevision]:
        return [self.by_day[day] for day in sorted(self.by_day)]

    def _reason(self, day: date) -> str:
        prices = Price.objects.filter(element__offering=self.tariff.id).values("revision")
        provisions = Provision.objects.filter(offering=self.tariff.id).values("revision")
        published = Revision.objects.filter(status=Revision.Status.PUBLISHED, effective_on=day).order_by("pk")
        reasons = (published.filter(pk__in=prices) | published.filter(pk__in=provisions)).values_list(
            "reason", flat=True
        )
        return " ".join(dict.fromkeys(reasons)) or "The tariff gives these provisions this date."


def _undated(rule: Rule) -> Rule:
    return rule.model_copy(update={"since": BEGINNING, "revision": None})


def _starts(tariff: Tariff, day: date) -> list[tuple[Rule, date]]:
    """Return each rule in force on a day, with the date to write it under.

    That is the day on which its code came into force, so that a copy from an earlier date lacks no rule that has
    merely been reworded. But of two rules of a kind the more recent holds, so their order is kept.
    """
    rules = tariff.rules(Rule, day)
    starts = {}
    for rule in rules:
        series = tariff.provisions[rule.code]
        starts[rule.code] = rule.since
        for start, version in reversed(list(zip(series.days, series.values, strict=True))):
            if start <= day and not version:
                break
            if start <= day:
                starts[rule.code] = min(starts[rule.code], start)
    first_day = tariff.change_days[0]
    dated_kinds = {rule.kind for rule in rules if starts[rule.code] > first_day}
    counts = Counter(rule.kind for rule in rules)
    in_rivalry = {kind for kind in dated_kinds if counts[kind] > 1}
    return [(rule, rule.since if rule.kind in in_rivalry else starts[rule.code]) for rule in rules]


def _elements(tariff: Tariff, day: date, revisions: _Revisions) -> dict[str, ElementEntry]:
    """Return every element with its prices on a day, and add its later prices to the revisions."""
    elements = {}
    for code, element in tariff.elements.items():
        all_series = {key: series for key, series in tariff.prices.items() if key.element == code}
        rates = [rate for series in all_series.values() for rate in (series.on(day), series.values[-1]) if rate]
        unplaced = [rate for series in all_series.values() for rate in series.values if rate]
        entry = elements[code] = _element(element, rates, cited=all(rate.paragraph for rate in unplaced))
        for key, series in all_series.items():
            before = series.on(day)
            if before:
                entry.prices.append(_price(key, before, entry))
            for start, rate in zip(series.days, series.values, strict=True):
                if start > day and (rate or before):
                    revisions.on(start).prices.setdefault(code, []).append(_price(key, rate, entry))
                    before = rate
    return elements


def _element(element: ElementInfo, rates: list[Rate], *, cited: bool) -> ElementEntry:
    """Return an element with no prices yet, and with the USOC, paragraph and note that most of its rows have."""

    def usual(name: str) -> str:
        counts = Counter(getattr(rate, name) for rate in rates)
        return max(counts, key=counts.__getitem__, default="")

    return ElementEntry(
        name=element.name,
        description=element.description,
        kind=element.kind,
        usoc=usual("usoc"),
        paragraph=usual("paragraph") if cited else "",  # A row with no paragraph would take the element's.
        note=usual("note"),
        variants=dict(element.variant_names),
        prices=[],
    )


def _price(key: PriceKey, rate: Rate | None, entry: ElementEntry) -> PriceEntry:
    if rate is None:
        return PriceEntry(variant=key.variant, term=key.term, discontinued=True)
    own = {name: getattr(rate, name) for name in ("usoc", "paragraph", "note")}
    return PriceEntry(
        variant=key.variant,
        term=key.term,
        monthly=rate.monthly,
        first=rate.nonrecurring_first,
        additional=rate.nonrecurring_additional,
        per_use=rate.per_use,
        **{name: text for name, text in own.items() if text != getattr(entry, name)},
    )


def _in_use(
    elements: dict[str, ElementEntry], tariff: Tariff, rules: list[Rule], revisions: list[LaterRevision]
) -> dict[str, ElementEntry]:
    """Leave out the elements whose prices are all past or unpublished, unless a rule names them.

    A variant that a rule names, and that has no price, is listed under `variants` so that the file still knows it.
    """
    priced = {Key(code, price.variant) for code, entry in elements.items() for price in entry.prices}
    for later in revisions:
        priced.update(Key(code, price.variant) for code, prices in later.prices.items() for price in prices)
    used = {key.element for key in priced}
    for selector in dict.fromkeys(selector for rule in rules for selector in rule.selectors()):
        code, variant = Key.parse(selector)
        used.add(code)
        if variant and not any(selects((selector,), key) for key in priced):
            for part in variant.split("/"):
                elements[code].variants.setdefault(part, part)
    ever_priced = set(Price.objects.filter(element__offering=tariff.id).values_list("element__code", flat=True))
    return {code: entry for code, entry in elements.items() if code in used or code not in ever_priced} or elements
