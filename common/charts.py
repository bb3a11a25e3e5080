"""Data for static/tariffbook/charts.js. Floats appear here only to be drawn."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any


def bars(labels: Sequence[str], cents: Mapping[str, Sequence[int]]) -> dict[str, Any]:
    """Return a bar chart of money. `cents` has each series' name and its amount for each label."""
    series = [{"label": name, "data": [amount / 100 for amount in amounts]} for name, amounts in cents.items()]
    return {"type": "bar", "labels": list(labels), "series": series}


def steps(days: Sequence[date], prices: Mapping[str, Sequence[Decimal | None]]) -> dict[str, Any]:
    """Return a step chart of prices over time. `prices` has each series' name and its price, or None, on each day."""
    series = [{"label": name, "data": [_point(price) for price in values]} for name, values in prices.items()]
    return {"type": "steps", "labels": [day.isoformat() for day in days], "series": series}


def _point(price: Decimal | None) -> float | None:
    return None if price is None else float(price)


def counts(labels: Sequence[str], numbers: Mapping[str, Sequence[int]]) -> dict[str, Any]:
    """Return a bar chart of plain numbers. `numbers` has each series' name and its count for each label."""
    series = [{"label": name, "data": list(values)} for name, values in numbers.items()]
    return {"type": "bar", "labels": list(labels), "series": series, "counts": True}
