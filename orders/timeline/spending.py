"""How a commitment learns what a service's usage has cost. Billing rates usage, so billing supplies the reader."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Protocol

from common.periods import Period
from tariffs.keys import Key

if TYPE_CHECKING:
    from orders.timeline.state import Timeline


class UsageReader(Protocol):
    def cents(self, timeline: "Timeline", days: Period, cycle_day: int) -> Mapping[Key, int]:
        """Return what a service's usage on some days costs under the timeline's own tariff, by what is charged for."""
