"""Finds a rule, or a part of one, that can never apply."""

from collections.abc import Iterator
from datetime import date

from common.words import counted
from tariffs.catalog import Tariff
from tariffs.keys import Key, selects, term_name
from tariffs.provisions.availability import TermClosure
from tariffs.provisions.bands import ContractRule
from tariffs.provisions.base import Rule
from tariffs.provisions.billing import Proration, SeasonalSuspension
from tariffs.provisions.changing import MidTermConversion
from tariffs.provisions.commitment import SpendingCommitment
from tariffs.provisions.configuration import NeedsTerm, Requirement
from tariffs.provisions.contract_prices import ContractPriceRule, Escalator, Promotion
from tariffs.provisions.exit_charges import ExitLimit, ExitPart, FreeTrial, Repayment, UnmetCommitment
from tariffs.provisions.installation import ConversionCredit, FreeInstallation
from tariffs.provisions.metering import RateDeck, UsagePlan
from tariffs.provisions.outages import OutageTable
from tariffs.provisions.renewal import AutomaticRenewal, NoticePeriod
from tariffs.provisions.termination import ReplacementWaiver, Termination, UsageCommitment
from tariffs.provisions.terms import ChoiceDate, EndsWithTerm, Expiry, Fallback, PriceLock, RenewalDeadline, Terms
from tariffs.provisions.usage import OutageCredit
from tariffs.slips.lengths import longest_under, named, renewal_lengths, signed_lengths, terms_under

_ONLY_FOR_A_TERM = (
    AutomaticRenewal,
    ChoiceDate,
    ContractRule,
    ConversionCredit,
    EndsWithTerm,
    Expiry,
    Fallback,
    MidTermConversion,
    PriceLock,
    RenewalDeadline,
    Termination,
    UsageCommitment,
)
# Every element that one of these names must be something that a service can hold.
_ONLY_FOR_ITEMS = (ContractPriceRule, EndsWithTerm, ExitPart, Fallback, Requirement, SeasonalSuspension, Termination)
# Of several rules of one of these kinds, only the most recent is read.
_ONE_AT_A_TIME = (ChoiceDate, Expiry, FreeTrial, OutageCredit, Proration, RenewalDeadline, SeasonalSuspension, Terms)


def slips(tariff: Tariff, day: date) -> Iterator[str]:
    """Yield a sentence for each rule that can never apply, or never to one of the terms or elements that it names."""
    for rule in tariff.rules(Rule, day):
        if why := _why_never(rule, tariff, day):
            yield f"{named(rule)} can never apply: {why}."
            continue
        for months in _lengths_not_offered(rule, tariff, day):
            yield f"{named(rule)} names a length of term that it can never meet: {term_name(months)}."
        for selector in dict.fromkeys(_items_named(rule)):
            if why := _why_never_held(selector, tariff, day):
                yield f"{named(rule)} can never apply to {tariff.label(selector)}, which {why}."
        if isinstance(rule, UsagePlan):
            yield from _unpriced_usage(rule, tariff, day)


def _why_never(rule: Rule, tariff: Tariff, day: date) -> str:
    """Return why the whole rule can never apply, or an empty string if it can."""
    needs_term = isinstance(rule, _ONLY_FOR_A_TERM) or (isinstance(rule, NoticePeriod) and rule.applies == "on-a-term")
    if needs_term and not signed_lengths(tariff, day):
        return "it is for a term, and the offering is only month-to-month"
    if isinstance(rule, _ONE_AT_A_TIME) and (latest := tariff.rule(type(rule), day)) and latest is not rule:
        return f"only one of its kind holds, and that is {latest.code}"
    if isinstance(rule, UsagePlan):
        scope = rule.type, set(rule.only_with)
        alike = [plan for plan in tariff.rules(UsagePlan, day) if (plan.type, set(plan.only_with)) == scope]
        if (holds := max(alike, key=lambda plan: (plan.since, plan.code))) is not rule:
            return f"{holds.code} rates the same usage of the same services, and holds in its place"
    if isinstance(rule, ContractRule):
        if rule.during == "automatic-renewals" and not renewal_lengths(tariff, day):
            return "it is for automatic renewals, and no term renews itself"
        if terms_under(rule, tariff, day):
            return _what_it_lacks(rule, tariff, day)
    return ""


def _what_it_lacks(rule: ContractRule, tariff: Tariff, day: date) -> str:
    """Return what a rule builds on and does not find on any of its terms, or an empty string."""

    def beside(kind: type[ContractRule]) -> list[ContractRule]:
        terms = terms_under(rule, tariff, day)
        return [other for other in tariff.rules(kind, day) if terms & terms_under(other, tariff, day)]

    if isinstance(rule, UnmetCommitment) and not beside(SpendingCommitment):
        return f"none of its terms has a “{SpendingCommitment.title}”"
    if isinstance(rule, Repayment) and rule.what == "promotion" and not beside(Promotion):
        return f"none of its terms has “{Promotion.title}” to repay"
    if isinstance(rule, ExitLimit) and not beside(ExitPart):
        return "none of its terms has a part of an exit charge to limit"
    if isinstance(rule, Escalator) and rule.every_months >= longest_under(rule, tariff, day):
        return f"the first rise comes after {counted(rule.every_months, 'month')}, and none of its terms is longer"
    return ""


def _lengths_not_offered(rule: Rule, tariff: Tariff, day: date) -> list[int]:
    """Return the lengths of term that a rule names and no service can have."""
    possible = {0, *tariff.terms(day)}  # Any service may come to be month-to-month.
    if isinstance(rule, ContractRule):
        possible = {months for months, _ in terms_under(rule, tariff, day)}
    elif isinstance(rule, NeedsTerm | ReplacementWaiver | FreeInstallation):
        possible |= renewal_lengths(tariff, day)
    elif isinstance(rule, ConversionCredit):
        return [] if rule.months in possible else [rule.months]
    elif not isinstance(rule, AutomaticRenewal | TermClosure):
        return []
    return sorted(set(rule.months) - possible)


def _items_named(rule: Rule) -> Iterator[str]:
    """Yield the selectors in a rule that have no effect unless a service holds what they select."""
    if isinstance(rule, (*_ONLY_FOR_ITEMS, OutageTable)):
        yield from rule.selectors()
    elif isinstance(rule, UsagePlan):
        yield from rule.included_with
    yield from getattr(rule, "only_with", ())


def _why_never_held(selector: str, tariff: Tariff, day: date) -> str:
    """Return why no service can hold what a selector names, or an empty string if one can."""
    if tariff.elements[Key.parse(selector).element].kind != "item":
        return "is not something that a service holds"
    # A price that was withdrawn may live on under a lock, so any row counts, of any date.
    if not any(selects((selector,), key) for key in tariff.keys_on(day)):
        return "has no price"
    return ""


def _unpriced_usage(plan: UsagePlan, tariff: Tariff, day: date) -> Iterator[str]:
    if isinstance(plan, RateDeck) and plan.deck:
        return  # Its own price is only for numbers that the deck lacks, and may be left out.
    priced = {key.item for key, rate in tariff.sheet(day).items() if rate.per_use is not None}
    for selector in (plan.element, *plan.tiers):
        if Key.parse(selector) not in priced:
            yield f"{named(plan)} can never charge for {tariff.label(selector)}, which has no price per use."
