"""How a charge for a pool is named. It has no service, so its variant says which offering it belongs to."""

from datetime import date
from typing import NamedTuple

from orders.charges.charge import Subject
from tariffs.keys import Key

_MARK = ":"  # No code has one.


class Pool(NamedTuple):
    offering: str
    """The offering's code."""
    key: Key
    """The key of the price that is charged."""


def pool_subject(offering: str, key: Key, period_start: date) -> Subject:
    """Return the subject of a pool's charge, at the price with this key in the offering with this code."""
    return Subject(None, period_start, "usage", key.element, f"{offering}{_MARK}{key.variant}")


def pool_of(subject: Subject) -> Pool | None:
    """Return what `pool_subject` was given, or None for any other subject."""
    if subject.service_id is not None or subject.kind != "usage" or _MARK not in subject.variant:
        return None
    offering, _, variant = subject.variant.partition(_MARK)
    return Pool(offering, Key(subject.element, variant))
