"""When customers are reminded that a term is about to end, or to renew itself."""

from datetime import date

from tariffs.catalog import Tariff
from tariffs.provisions.renewal import AutomaticRenewal
from tariffs.provisions.terms import Expiry


def notice_days(tariff: Tariff, day: date) -> tuple[int, ...]:
    """Return, in rising order, how many days before a term's last day its notices go.

    One always comes in good time before the deadline for stopping an automatic renewal.
    """
    return tariff.remember(("notice days", tariff.era(day)), lambda: _notice_days(tariff, day))


def _notice_days(tariff: Tariff, day: date) -> tuple[int, ...]:
    days = set((tariff.rule(Expiry, day) or Expiry()).notice_days)
    for rule in tariff.rules(AutomaticRenewal, day):
        # A running term keeps the deadline with which it began, so every version of the rule counts.
        for version in tariff.provisions[rule.code].values:
            if isinstance(version, AutomaticRenewal):
                days.add(version.notice_days + version.reminder_days)
    return tuple(sorted(days))
