"""Follows a call through a routing plan, to say where it would go and why."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from graphlib import TopologicalSorter
from typing import Any

from common.words import long_date
from orders.routing.notation import show_number, show_zip
from orders.routing.plan import DAY_MINUTES, DEFAULT, NUMBER, Plan, Share, SpecialDate, Split, TradeArea, show_split
from tariffs.keys import Holding, count
from tariffs.provisions.routing import Routing


@dataclass
class Route:
    """Where a call ends up: the percentage that each number gets, and the reasons in sentences."""

    percents: dict[str, Fraction] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    plays: list[str] = field(default_factory=list)
    """Any of `prompt`, `announcement` and `screening`."""

    def as_json(self) -> dict[str, Any]:
        largest_first = sorted(self.percents, key=lambda number: (-self.percents[number], number))
        destinations = [{"number": number, "percent": _json_number(self.percents[number])} for number in largest_first]
        return {"destinations": destinations, "because": " ".join(self.reasons), "plays": self.plays}


def _json_number(percent: Fraction) -> int | float:
    return int(percent) if percent.denominator == 1 else round(float(percent), 4)


@dataclass
class Call:
    """A call to be traced through a plan.

    `moment` is local time. `match` is the longest of the plan's ZIP codes that the caller's begins with, and its area.
    """

    plan: Plan
    rule: Routing
    holding: Holding
    moment: datetime
    zip_code: str | None
    match: tuple[str, TradeArea] | None
    route: Route = field(default_factory=Route)

    def trace(self) -> Route:
        """Work out the call's route, and return it."""
        self._follow(self._override(NUMBER) or self._by_zip())
        return self.route

    def _say(self, reason: str) -> None:
        self.route.reasons.append(reason)

    def _has(self, element: str) -> bool:
        """Return whether the service holds an element. One that the rule does not name is blank."""
        return bool(element and count((element,), self.holding))

    def _play(self, feature: str, reason: str) -> None:
        self.route.plays.append(feature)
        self._say(reason)

    def _by_zip(self) -> Split:
        """Return where the caller's ZIP code sends the call: to a trade area, the default, or nowhere if screened."""
        default = (Share(number=self.plan.default),)
        if self.match:
            prefix, area = self.match
            verb = "is shared among" if len(area.destinations) > 1 else "goes to"
            self._say(f"{show_zip(prefix)} is in trade area {area.name}, which {verb} {show_split(area.destinations)}.")
            return area.destinations
        if self.zip_code:
            self._say(f"{show_zip(self.zip_code)} is in no trade area.")
            if self._has(self.rule.screening):
                self._play("screening", "Screening plays its announcement, and the call is neither routed nor charged.")
                return ()
        else:
            self._say("The caller's number is unknown.")
            if self._has(self.rule.prompt):
                self._play("prompt", "They are asked for it, and routed by its ZIP code if they give it.")
        self._say(f"The default number is {show_number(self.plan.default)}.")
        if self._has(self.rule.announcement):
            self._play("announcement", "The caller first hears the default announcement.")
        return self._override(DEFAULT) or default

    def _override(self, at: str) -> Split:
        """Return where a place's dates or schedule send the call, or nothing if they leave it alone."""
        options = self.plan.options_at.get(at)
        if not options:
            return ()
        minute = self.moment.weekday() * DAY_MINUTES + self.moment.hour * 60 + self.moment.minute
        entry = options.applying(self.moment.date(), minute)
        if not entry or not entry.destinations:
            return ()
        when = long_date(entry.date) if isinstance(entry, SpecialDate) else entry
        self._say(f"For {when}, {options.title} sends calls to {show_split(entry.destinations)}.")
        return entry.destinations

    def _onward(self, first: Split) -> dict[str, Split]:
        """Return every number that the call can reach, with where that number passes it on to."""
        onward: dict[str, Split] = {}
        waiting = [share.number for share in first]
        while waiting:
            number = waiting.pop(0)
            if number not in onward:
                onward[number] = self._override(number)
                waiting += [share.number for share in onward[number]]
        return onward

    def _follow(self, first: Split) -> None:
        """Pass the call on from its first destinations, and record the percentage that stays at each number."""
        onward = self._onward(first)
        graph = {}
        for number, split in onward.items():
            graph[number] = {share.number for share in split} - {number}
        arriving = defaultdict(Fraction, {share.number: Fraction(share.percent) for share in first})
        # Senders come before their receivers, so that all of a number's calls have arrived before it shares them out.
        for number in reversed(list(TopologicalSorter(graph).static_order())):
            for share in onward[number] or (Share(number=number),):
                part = arriving[number] * Fraction(share.percent, 100)
                if share.number == number:
                    self.route.percents[number] = part
                else:
                    arriving[share.number] += part
