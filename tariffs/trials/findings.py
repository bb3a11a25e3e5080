"""What came of running a saved trial again: which of its amounts are not as expected."""

from dataclasses import dataclass, field
from decimal import Decimal

from tariffs.catalog import Tariff
from tariffs.trials.spec import Expected

_TITLES = {
    "monthly": "Monthly charge, as quoted",
    "install": "One-time charges to install",
    "leaving": "One-time charges to leave",
}


@dataclass(frozen=True)
class Difference:
    """An amount that is not as expected. `actual` is None if the trial no longer has such an amount."""

    what: str
    expected: Decimal
    actual: Decimal | None


@dataclass(frozen=True)
class Finding:
    """How one saved trial fares under a tariff."""

    tariff: Tariff
    name: str
    differences: list[Difference] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """Why it could not be run to its end, such as a refusal."""
    was_run: bool = True
    failed_before: bool = False
    """Whether it comes to just the same without the revision, which is therefore not the cause."""
    accepted: list[Difference] = field(default_factory=list)
    """The expected amounts that the revision itself changes."""
    is_rewritten: bool = False
    """Whether the revision puts another customer in place of the one that was saved under this name."""

    @property
    def fails(self) -> bool:
        return bool(self.differences or self.problems)


def differences(expected: Expected, actual: Expected) -> list[Difference]:
    """Return the expected amounts that `actual` does not have. Months in a row that differ alike are given as one."""
    found = [Difference(title, getattr(expected, name), getattr(actual, name)) for name, title in _TITLES.items()]
    first_month = None
    for month, amount in sorted(expected.bills.items()):
        first_month = first_month or month
        following = expected.bills.get(month + 1), actual.bills.get(month + 1)
        if following != (amount, actual.bills.get(month)):
            what = f"Month {month}" if month == first_month else f"Each of months {first_month} to {month}"
            found.append(Difference(what, amount, actual.bills.get(month)))
            first_month = None
    if expected.total is not None:
        found.append(Difference("All the months together", expected.total, actual.total))
    return [entry for entry in found if entry.expected is not None and entry.expected != entry.actual]


def updated(expected: Expected, actual: Expected) -> Expected:
    """Return the actual amounts for just what is expected, so that a short list of amounts stays short."""
    amounts = {name: getattr(actual, name) for name, amount in expected if amount is not None}
    bills = {month: actual.bills[month] for month in expected.bills if month in actual.bills}
    return Expected(**amounts | {"bills": bills})
