"""A routing plan. It is stored, so add fields only with defaults. docs/routing.md describes them."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StrictInt

from common.codes import telephone_number
from common.periods import BEGINNING, LATEST
from orders.routing import notation
from orders.routing.notation import WEEKDAYS

DAY_MINUTES = 24 * 60
WEEK_MINUTES = 7 * DAY_MINUTES
NUMBER, DEFAULT = "number", "default"
MOST_AREAS, MOST_PLACES, MOST_ZIPS = 2000, 200, 200_000


def place(text: str) -> str:
    return text.lower() if text.lower() in (NUMBER, DEFAULT) else telephone_number(text)


def _in_order(values: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(sorted(set(values)))


Number = Annotated[str, AfterValidator(telephone_number)]
Clock = Annotated[str, AfterValidator(notation.clock)]
Zips = Annotated[tuple[Annotated[str, AfterValidator(notation.zip_code)], ...], AfterValidator(_in_order)]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


class Share(_Part):
    number: Number
    percent: Annotated[StrictInt, Field(ge=1, le=100)] = 100


def _by_number(shares: tuple[Share, ...]) -> tuple[Share, ...]:
    return tuple(sorted(shares, key=lambda share: share.number))


Split = Annotated[tuple[Share, ...], Field(max_length=1000), AfterValidator(_by_number)]


def show_split(split: Split) -> str:
    return ", ".join(
        notation.show_number(each.number) + ("" if each.percent == 100 else f" {each.percent}%") for each in split
    )


class TradeArea(_Part):
    """With several destinations it is shared."""

    name: Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00]*$")]
    zips: Zips
    destinations: Split


class Slot(_Part):
    """With no days it stands for all other times. With no destinations, calls go on as they would have."""

    days: Annotated[tuple[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"], ...], Field(max_length=7)] = ()
    start: Clock = "00:00"
    end: Clock = "24:00"
    destinations: Split = ()

    def spans(self) -> Iterator[range]:
        """Minutes from Monday 00:00. An end that is not after the start is on the next day."""
        start, end = (int(each[:2]) * 60 + int(each[3:]) for each in (self.start, self.end))
        for day in set(self.days):
            first = (WEEKDAYS.index(day) * DAY_MINUTES + start) % WEEK_MINUTES
            last = first + ((end - start) % DAY_MINUTES or DAY_MINUTES)
            yield from filter(None, (range(first, min(last, WEEK_MINUTES)), range(last - WEEK_MINUTES)))

    def __str__(self) -> str:
        days = ", ".join(day.title() for day in WEEKDAYS if day in self.days)
        return f"{days} {self.start} to {self.end}" if days else "all other times"


class SpecialDate(_Part):
    date: Annotated[date, Field(ge=BEGINNING, le=LATEST)]
    destinations: Split


class Options(_Part):
    """The schedule and dates at one place: `number`, `default`, or a destination's telephone number."""

    at: Annotated[str, AfterValidator(place)]
    schedule: Annotated[tuple[Slot, ...], Field(max_length=100)] = ()
    dates: Annotated[tuple[SpecialDate, ...], Field(max_length=100)] = ()

    @property
    def title(self) -> str:
        return {NUMBER: "the main number", DEFAULT: "the default number"}.get(self.at) or notation.show_number(self.at)

    @property
    def splits(self) -> list[Split]:
        return [*(slot.destinations for slot in self.schedule), *(each.destinations for each in self.dates)]

    @cached_property
    def week(self) -> list[tuple[range, list[Slot]]]:
        """The week in pieces, each with the slots that claim it. In a sound plan that is always one."""
        spans = [(span, slot) for slot in self.schedule for span in slot.spans()]
        cuts = sorted({0, WEEK_MINUTES, *(edge for span, _ in spans for edge in (span.start, span.stop))})
        rest = [slot for slot in self.schedule if not slot.days]
        return [
            (range(start, stop), [slot for span, slot in spans if start in span] or rest)
            for start, stop in pairwise(cuts)
        ]

    def slots_at(self, minute: int) -> list[Slot]:
        return next(slots for span, slots in self.week if minute in span)

    def applying(self, day: date | None, minute: int) -> SpecialDate | Slot | None:
        """A date comes before the schedule."""
        dated = next((each for each in self.dates if each.date == day), None)
        return dated or next(iter(self.slots_at(minute)), None)


class Plan(_Part):
    default: Number
    areas: Annotated[tuple[TradeArea, ...], Field(max_length=MOST_AREAS)]
    options: Annotated[tuple[Options, ...], Field(max_length=MOST_PLACES)] = ()

    @property
    def has_long_zips(self) -> bool:
        return any(len(code) > 5 for area in self.areas for code in area.zips)

    @property
    def zip_count(self) -> int:
        return sum(len(area.zips) for area in self.areas)

    @cached_property
    def options_at(self) -> dict[str, Options]:
        return {each.at: each for each in self.options}
