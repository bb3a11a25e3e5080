"""Makes the book of an offering in the catalog: what is in force on a day, and what is published for later."""

from collections import Counter
from datetime import date

from common.errors import Refused
from common.periods import BEGINNING, DAY
from tariffs import snapshot
from tariffs.bundle.files import ElementEntry, LaterRevision, PriceEntry
from tariffs.catalog import ElementInfo, Rate, Series, Tariff
from tariffs.files.book import OfferingFile, selectors_in
from tariffs.keys import Key, PriceKey, selects
from tariffs.models import Offering, Price, Provision, Revision
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import RateDeck
from tariffs.trials.saved import trials_of


def book_of(code: str, day: date, *, assuming: Revision | None = None) -> OfferingFile:
    """Return an offering's book as published, or as it would be if the draft `assuming` were, or raise `Refused`.

    An offering that starts after `day` is given as it starts.
    """
    tariff = (snapshot.build(assuming=assuming) if assuming else snapshot.current())[code]
    if not tariff.change_days:
        raise Refused(f"{tariff} has nothing published yet.")
    day = max(day, tariff.change_days[0])
    revisions = _Revisions(tariff)
    provisions = _provisions(tariff, day, revisions)
    elements = _elements(tariff, day, revisions)
    book = OfferingFile(
        code=tariff.code,
        name=tariff.name,
        state=tariff.state,
        time_zone=tariff.time_zone,
        source=Offering.objects.get(pk=tariff.id).source,
        description=tariff.description,
        provisions=provisions,
        revisions=revisions.in_order(),
        elements=elements,
        trials=trials_of(tariff.id, assuming),
    )
    _keep_what_is_used(book, tariff)
    _add_decks(book, tariff)
    return book


def _add_decks(book: OfferingFile, tariff: Tariff) -> None:
    """Add each deck that a provision names, under that provision's code and its revision's date, if it has one."""
    parts = [("", book.provisions), *((f"-{later.effective}", later.provisions) for later in book.revisions)]
    names: dict[str, str] = {}
    for suffix, provisions in parts:
        for code, rule in provisions.items():
            if isinstance(rule, RateDeck) and rule.deck:
                names.setdefault(rule.deck, f"{code}{suffix}")
    book.decks = {name: tariff.decks[digest] for digest, name in names.items()}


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


def _provisions(tariff: Tariff, day: date, revisions: _Revisions) -> dict[str, Rule]:
    """Return the provisions that the offering has had from its start, and add the dated ones to the revisions."""
    first_day = tariff.change_days[0]
    bundled = set(Revision.objects.filter(bundled=True).values_list("pk", flat=True))
    written = [version for series in tariff.provisions.values() for version in _versions(series, day, bundled)]
    rivals = {(rule.kind, rule.code) for start, rule in written if start > first_day}
    provisions = {}
    for start, rule in written:
        # Of two rules of a kind the more recent holds, so a reworded one cannot be moved to before its rival.
        if any(kind == rule.kind and code != rule.code for kind, code in rivals):
            start = rule.since
        if start > first_day:
            revisions.on(start).provisions[rule.code] = _undated(rule)
        else:
            provisions[rule.code] = _undated(rule)
    for code, series in tariff.provisions.items():
        for start, later in zip(series.days, series.values, strict=True):
            if start > day and later:
                revisions.on(start).provisions[code] = _undated(later)
            elif start > day and series.on(start - DAY):
                revisions.on(start).discontinued.append(code)
    return provisions


def _versions(series: Series[Rule], day: date, bundled: set[int]) -> list[tuple[date, Rule]]:
    """Return the wording of a provision that is in force on a day, with the date to write it under.

    That is the day on which the provision began, so that a copy from an earlier date lacks no rule that has only been
    reworded. Where a bundled guidebook gives a wording its own date, the wording before it is kept too.
    """
    versions: list[tuple[date, Rule]] = []
    for start, rule in zip(series.days, series.values, strict=True):
        if start > day:
            break
        if rule is None:
            versions = []
        elif versions and not (rule.revision in bundled and rule.since > versions[-1][0]):
            versions[-1] = min(versions[-1][0], rule.since), rule
        else:
            versions.append((rule.since, rule))
    return versions


def _elements(tariff: Tariff, day: date, revisions: _Revisions) -> dict[str, ElementEntry]:
    """Return every element with its prices on a day, and add its later prices to the revisions."""
    elements = {}
    for code, element in tariff.elements.items():
        all_series = {key: series for key, series in tariff.prices.items() if key.element == code}
        rates = [rate for series in all_series.values() for rate in (series.on(day), series.values[-1]) if rate]
        every_rate = [rate for series in all_series.values() for rate in series.values if rate]
        entry = elements[code] = _element(element, rates, cited=all(rate.paragraph for rate in every_rate))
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


def _keep_what_is_used(book: OfferingFile, tariff: Tariff) -> None:
    """Take out the elements whose prices are all past or unpublished, unless a rule or a trial names them.

    A variant that is named, and that has no price, is listed under `variants` so that the file still knows it.
    """
    elements = book.elements
    priced = {Key(code, price.variant) for code, entry in elements.items() for price in entry.prices}
    for later in book.revisions:
        priced.update(Key(code, price.variant) for code, prices in later.prices.items() for price in prices)
    used = {key.element for key in priced}
    tried = [row.item for trial in book.trials.values() for row in trial.items]
    for selector in dict.fromkeys([*selectors_in(list(book.rules())), *tried]):
        code, variant = Key.parse(selector)
        used.add(code)
        if variant and code in elements and not any(selects((selector,), key) for key in priced):
            for part in variant.split("/"):
                elements[code].variants.setdefault(part, part)
    ever_priced = set(Price.objects.filter(element__offering=tariff.id).values_list("element__code", flat=True))
    book.elements = {
        code: entry for code, entry in elements.items() if code in used or code not in ever_priced
    } or elements
