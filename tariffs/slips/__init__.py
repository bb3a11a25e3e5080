"""Slips: what a tariff allows to be written and nobody is likely to mean. Pure: no Django, no query and no clock.

Each module here has a `slips` function that yields sentences about one tariff on one day.
"""

from datetime import date

from tariffs.catalog import Tariff
from tariffs.slips import bands, idle_rules, missing_prices


def slips_on(tariff: Tariff, day: date) -> list[str]:
    """Return a sentence for each slip in a tariff as it stands on a day."""
    found = [*missing_prices.slips(tariff, day), *bands.slips(tariff, day), *idle_rules.slips(tariff, day)]
    return list(dict.fromkeys(found))


def slips_brought(before: Tariff, after: Tariff, effective_on: date) -> dict[str, date]:
    """Return the slips that a tariff has with a revision and not without it, each with its first day.

    Later days count too, since a revision that is already published may not fit with this one.
    """
    brought: dict[str, date] = {}
    for day in [effective_on, *(day for day in after.change_days if day > effective_on)]:
        old = slips_on(before, day)
        for slip in slips_on(after, day):
            if slip not in old:
                brought.setdefault(slip, day)
    return brought
