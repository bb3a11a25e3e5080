"""How usage is rated, and what an outage earns."""

from typing import Literal

from pydantic import Field

from common.words import listed
from tariffs.keys import Key
from tariffs.provisions.base import Count, Naming, OneElement, Rule, Selectors, SomeSelectors, Weights, names


class UsageRule(Rule):
    topic = "Usage and credits"


class BandwidthPlan(UsageRule):
    """Rates each call by the minute, at the price whose variant is plan/Kbps/zone."""

    kind = "bandwidth-plan"
    title = "Calls by bandwidth and zone"

    only_with: SomeSelectors = Field(title="For a service that has one of")
    element: OneElement = Field(title="Price of a minute")
    plan: str = Field("", description="The first part of the price's variant. Leave empty if calls are free.")
    allowance: Count = Field(0, title="Channel minutes included each month")
    channel_kbps: int = Field(64, ge=1, title="Kbps of one channel")
    widest_call: Weights = Field(title="The most channels that one call can have with each of these")

    def sentence(self, tariff: Naming) -> str:
        where = f"With {names(tariff, self.only_with, 'or')}"
        if not self.plan:
            return f"{where}, calls are free."
        included = f", after {self.allowance:,} channel minutes a month" if self.allowance else ""
        return f"{where}, each call is rounded up to whole minutes and priced by bandwidth and zone{included}."


class MeasuredMinutes(UsageRule):
    """Adds up a period's local calls, and charges the package's price per use for each minute over its allowance."""

    kind = "measured-minutes"
    title = "Measured minutes"

    allowances: Weights = Field(title="Packages and their minutes")

    def sentence(self, tariff: Naming) -> str:
        included = listed(
            f"{tariff.label(package)} includes {minutes:,} minutes" for package, minutes in self.allowances.items()
        )
        return f"{included} of local calls a month. The month's excess is rounded up once."


class PooledMinutes(UsageRule):
    """Blocks of long-distance minutes that all of an account's services share."""

    kind = "pooled-minutes"
    title = "Shared block of minutes"

    blocks: Weights = Field(title="Blocks and their minutes")
    element: OneElement = Field(title="Price of a further minute")
    only_with: Selectors = Field((), description="Only for a block on a service that has one of these.")

    def sentence(self, tariff: Naming) -> str:
        blocks = listed(f"{tariff.label(block)} gives {minutes} minutes" for block, minutes in self.blocks.items())
        return f"Each {blocks} of calls outside the local area, shared by the account. The excess is rounded up once."


class PerUse(UsageRule):
    """Charges an item's price per use for each call or trace on a service that has it."""

    kind = "per-use"
    title = "Charge for each use"

    element: OneElement
    counts: Literal["call", "trace"]
    local_only: bool = Field(False, title="Leave out those outside the local area")

    def sentence(self, tariff: Naming) -> str:
        what = f"local {self.counts}" if self.local_only else self.counts
        return f"{tariff.label(self.element)} is charged for each {what}."


class PacketUsage(UsageRule):
    """Each packet session is one set-up and its segments."""

    kind = "packet-usage"
    title = "Packet usage"

    only_with: SomeSelectors = Field(title="For a service that has one of")
    setup: OneElement = Field(title="Price of a set-up")
    kilosegment: OneElement = Field(title="Price of a thousand segments")
    whole_kilosegments: bool = Field(False, title="Round the period up to whole kilosegments")
    no_setup_with: Selectors = Field((), title="Set-ups are free with")

    def sentence(self, tariff: Naming) -> str:
        unit = "kilosegments, rounded up once a month" if self.whole_kilosegments else "segments"
        free = f" There are no set-ups with {names(tariff, self.no_setup_with, 'or')}." if self.no_setup_with else ""
        return f"Packet sessions pay a set-up each, and for their {unit}.{free}"


class VolumeTiers(UsageRule):
    """All of an account's completed calls in a period choose one tier, and every call has that price."""

    kind = "volume-tiers"
    title = "Volume tiers"

    tiers: Weights = Field(title="Tiers and the fewest calls in each")

    def tier(self, calls: int) -> Key:
        """Return the highest tier that this many calls reach, or the lowest if they reach none."""
        ladder = sorted(self.tiers, key=self.tiers.__getitem__)
        for tier in reversed(ladder):
            if self.tiers[tier] <= calls:
                return Key.parse(tier)
        return Key.parse(ladder[0])

    def sentence(self, tariff: Naming) -> str:
        return "An account's completed calls in a billing period are counted together, and their tier prices them all."


class OutageCredit(UsageRule):
    """Credits an outage that is the carrier's own fault, up to the period's monthly charges."""

    kind = "outage-credit"
    title = "Outage credit"

    shortest_seconds: Count = Field(title="Shortest outage that earns credit, in seconds")
    unit_seconds: int = Field(ge=1, title="Seconds in one unit of credit")
    numerator: int = Field(ge=1, title="Each unit earns this many")
    denominator: int = Field(ge=1, title="Of this many parts of the monthly charges")
    across_periods: bool = Field(
        False,
        title="Credit each unit in the period in which it begins",
        description="Otherwise all of a ticket's units go to the period in which the ticket begins.",
    )

    def units(self, seconds: int) -> int:
        """Return the units of credit that an outage of this length earns.

        A part of a unit counts if it is more than half. An outage that is long enough earns at least one.
        """
        if seconds < self.shortest_seconds:
            return 0
        units, rest = divmod(seconds, self.unit_seconds)
        if 2 * rest > self.unit_seconds:
            units += 1
        return max(1, units)

    def sentence(self, tariff: Naming) -> str:
        when = " Each part of an outage is credited in the period in which it begins." if self.across_periods else ""
        return (
            f"An outage of {self.shortest_seconds} seconds or more that is our fault earns {self.numerator}/"
            f"{self.denominator} of the monthly charges for each {self.unit_seconds} seconds or most of that, "
            f"and at least once.{when} A period's credits never exceed its monthly charges."
        )
