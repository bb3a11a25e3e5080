"""Finds bands that overlap, that leave a gap, or that no term reaches.

Outage tables and usage tiers give only the point at which each row begins, so they can have no gap.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import combinations, groupby

from common.words import listed
from tariffs.catalog import Tariff
from tariffs.keys import LONGEST_TERM, selects
from tariffs.provisions.bands import ContractRule, MonthBand
from tariffs.provisions.commitment import SpendingCommitment
from tariffs.provisions.contract_prices import PriceSteps, Promotion
from tariffs.provisions.exit_charges import ExitFee, RemainingMonths
from tariffs.provisions.paying import Mileage
from tariffs.provisions.usage import VolumeTiers
from tariffs.slips.lengths import longest_under, named, terms_under


def slips(tariff: Tariff, day: date) -> Iterator[str]:
    """Yield a sentence for each fault in the tariff's tables of months, calls and miles."""
    for rule in tariff.rules(ContractRule, day):
        if bands := _bands_of(rule):
            yield from _overlaps(rule, bands)
            if longest := longest_under(rule, tariff, day):
                yield from _out_of_reach(rule, bands, longest)
                yield from _gaps(rule, tariff, day, longest)
    for one, other in combinations(tariff.rules(PriceSteps, day), 2):
        shared = _covered(one.steps) & _covered(other.steps)
        if shared and _meet(one, other, tariff, day):
            yield f"{named(one)} and {named(other)} overlap: both set the price in {_in_words(shared)}."
    for tiers in tariff.rules(VolumeTiers, day):
        yield from _same_limit(named(tiers), tiers.tiers, "calls")
    for mileage in tariff.rules(Mileage, day):
        yield from _same_limit(named(mileage), mileage.bands, "miles")


def _bands_of(rule: ContractRule) -> Sequence[MonthBand]:
    if isinstance(rule, PriceSteps):
        return rule.steps
    if isinstance(rule, SpendingCommitment):
        return rule.ramp
    return rule.bands if isinstance(rule, Promotion | RemainingMonths | ExitFee) else ()


def _covered(bands: Iterable[MonthBand]) -> set[int]:
    """Return every contract month that is in one of the bands."""
    return {month for band in bands for month in range(band.first_month, (band.last_month or LONGEST_TERM) + 1)}


def _overlaps(rule: ContractRule, bands: Sequence[MonthBand]) -> Iterator[str]:
    twice: set[int] = set()
    for index, band in enumerate(bands):
        twice |= _covered([band]) & _covered(bands[:index])
    if twice:
        yield f"{named(rule)} has bands that overlap in {_in_words(twice)}. The one that is listed first holds."


def _out_of_reach(rule: ContractRule, bands: Sequence[MonthBand], longest: int) -> Iterator[str]:
    for band in bands:
        if band.first_month > longest:
            yield f"{named(rule)} can never apply {band.in_words}: its longest term has {longest} months."


def _gaps(rule: ContractRule, tariff: Tariff, day: date, longest: int) -> Iterator[str]:
    """Yield the months that a rule skips. Only an exit charge must reach from the first month to the last."""
    covered = _covered(_bands_of(rule))
    if isinstance(rule, RemainingMonths | ExitFee):
        missing = set(range(1, longest + 1))
        advice = "It charges nothing there. If that is meant, add a band of 0."
    elif isinstance(rule, PriceSteps | SpendingCommitment):
        missing = set(range(min(covered), min(max(covered), longest) + 1))
        advice = "The listed price holds there." if isinstance(rule, PriceSteps) else "All of it is due there."
    else:
        return  # A promotion may well give, say, the first month of each year.
    missing -= covered | _left_to_others(rule, tariff, day)
    if missing:
        yield f"{named(rule)} has a gap: no band covers {_in_words(missing)}. {advice}"


def _left_to_others(rule: ContractRule, tariff: Tariff, day: date) -> set[int]:
    """Return the months of any like rules that take over where this one stops, as a fee may from a percentage."""
    if isinstance(rule, SpendingCommitment):
        return set()
    own, months = _covered(_bands_of(rule)), set()
    family = PriceSteps if isinstance(rule, PriceSteps) else RemainingMonths | ExitFee
    for other in tariff.rules(ContractRule, day):
        theirs = _covered(_bands_of(other))
        if isinstance(other, family) and not own & theirs and _meet(rule, other, tariff, day):
            months |= theirs
    return months


def _meet(one: ContractRule, other: ContractRule, tariff: Tariff, day: date) -> bool:
    """Return whether two rules can apply to the same item on the same term. One that names none is for every item."""
    if not terms_under(one, tariff, day) & terms_under(other, tariff, day):
        return False
    ours, theirs = tuple(one.selectors()), tuple(other.selectors())
    return not (ours and theirs) or any(selects(ours, key) and selects(theirs, key) for key in tariff.keys)


def _same_limit(name: str, limits: Mapping[str, int], unit: str) -> Iterator[str]:
    for one, other in combinations(limits, 2):
        if limits[one] == limits[other]:
            yield f"{name} has bands that overlap: {one} and {other} are both set at {limits[one]:,} {unit}."


def _in_words(months: set[int]) -> str:
    """Return some contract months as runs: "month 13", or "months 4 to 6 and 12"."""
    runs = []
    # Months in a row are all the same distance from their place in the sorted list.
    for _, group in groupby(enumerate(sorted(months)), key=lambda placed: placed[1] - placed[0]):
        first, *rest = (month for _, month in group)
        if not rest:
            runs.append(str(first))
        else:
            runs.append(f"{first} onward" if rest[-1] == LONGEST_TERM else f"{first} to {rest[-1]}")
    return f"{'month' if len(months) == 1 else 'months'} {listed(runs)}"
