"""How usage is rated."""

from pydantic import Field

from tariffs.keys import Key
from tariffs.provisions.base import Naming, Rule, Weights


class UsageRule(Rule):
    topic = "Usage and credits"


class VolumeTiers(UsageRule):
    """All of an account's completed calls in a period choose one tier, and every call has that price."""

    kind = "volume-tiers"
    title = "Volume tiers"

    tiers: Weights = Field(title="Tiers and the fewest calls in each")

    def tier(self, calls: int) -> Key:
        reached = [selector for selector, fewest in self.tiers.items() if fewest <= calls]
        return Key.parse(
            max(reached, key=self.tiers.__getitem__) if reached else min(self.tiers, key=self.tiers.__getitem__)
        )

    def sentence(self, tariff: Naming) -> str:
        return "An account's completed calls in a billing period are counted together, and their tier prices them all."
