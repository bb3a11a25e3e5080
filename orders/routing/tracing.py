"""Where a call would go, and why."""

from collections import Counter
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
    percents: dict[str, Fraction] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    plays: list[str] = field(default_factory=list)
    """Any of `prompt`, `announcement` and `screening`."""

    def as_json(self) -> dict[str, Any]:
        destinations = [
            {"number": number, "percent": int(percent) if percent.denominator == 1 else round(float(percent), 4)}
            for number, percent in sorted(self.percents.items(), key=lambda pair: (-pair[1], pair[0]))
        ]
        return {"destinations": destinations, "because": " ".join(self.reasons), "plays": self.plays}


@dataclass
class Call:
    """`moment` is local time. `match` is the longest of the plan's ZIP codes that the caller's begins with."""

    plan: Plan
    rule: Routing
    holding: Holding
    moment: datetime
    zip_code: str | None
    match: tuple[str, TradeArea] | None
    route: Route = field(default_factory=Route)

    def trace(self) -> Route:
        self._follow(self._override(NUMBER) or self._by_zip())
        return self.route

    def _plays(self, feature: str, reason: str) -> bool:
        if has := bool((element := getattr(self.rule, feature)) and count((element,), self.holding)):
            self.route.plays.append(feature)
            self.route.reasons.append(reason)
        return has

    def _by_zip(self) -> Split:
        say, default = self.route.reasons.append, (Share(number=self.plan.default),)
        if self.match:
            prefix, area = self.match
            verb = "is shared among" if area.destinations[1:] else "goes to"
            say(f"{show_zip(prefix)} is in trade area {area.name}, which {verb} {show_split(area.destinations)}.")
            return area.destinations
        if self.zip_code:
            say(f"{show_zip(self.zip_code)} is in no trade area.")
            if self._plays(
                "screening", "Screening plays its announcement, and the call is neither routed nor charged."
            ):
                return ()
        else:
            say("The caller's number is unknown.")
            self._plays("prompt", "They are asked for it, and routed by its ZIP code if they give it.")
        say(f"The default number is {show_number(self.plan.default)}.")
        self._plays("announcement", "The caller first hears the default announcement.")
        return self._override(DEFAULT) or default

    def _override(self, at: str) -> Split:
        options, moment = self.plan.options_at.get(at), self.moment
        minute = moment.weekday() * DAY_MINUTES + moment.hour * 60 + moment.minute
        if not options or not (found := options.applying(moment.date(), minute)) or not found.destinations:
            return ()
        when = long_date(found.date) if isinstance(found, SpecialDate) else found
        self.route.reasons.append(f"For {when}, {options.title} sends calls to {show_split(found.destinations)}.")
        return found.destinations

    def _follow(self, first: Split) -> None:
        onward: dict[str, Split] = {}
        waiting = [share.number for share in first]
        while waiting:
            if (number := waiting.pop(0)) not in onward:
                onward[number] = self._override(number)
                waiting += [share.number for share in onward[number]]
        arriving: dict[str, Fraction] = Counter()  # type: ignore[assignment]
        arriving.update({share.number: Fraction(share.percent) for share in first})
        graph = {number: {share.number for share in split} - {number} for number, split in onward.items()}
        for number in reversed(list(TopologicalSorter(graph).static_order())):
            for share in onward[number] or (Share(number=number),):
                part = arriving[number] * Fraction(share.percent, 100)
                if share.number == number:
                    self.route.percents[number] = part
                else:
                    arriving[share.number] += part
