from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Customer:
    """What a tariff may ask about an account."""

    id: int
    customer_class: str
    tags: frozenset[str]
    cycle_day: int
    in_arrears: bool
    """It has a past-due balance, and no agreed arrangement to pay it."""
