"""A routing plan and its parts, which docs/routing.md describes.

Plans are stored as JSON, so add fields only with defaults. The models' docstrings appear in the API's schema.
"""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StrictInt

from common import limits
from common.codes import telephone_number
from common.periods import BEGINNING, LATEST
from orders.routing import notation
from orders.routing.notation import WEEKDAYS

DAY_MINUTES = 24 * 60
WEEK_MINUTES = 7 * DAY_MINUTES
NUMBER, DEFAULT = "number", "default"
MOST_AREAS, MOST_PLACES, MOST_ZIPS = 2000, 200, 200_000
LONGEST_AREA_NAME = 100


def place(text: str) -> str:
    """Read the place that options apply to: `number`, `default`, or a destination's telephone number."""
    return text.lower() if text.lower() in (NUMBER, DEFAULT) else telephone_number(text)


def _in_order(values: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(sorted(set(values)))


Number = Annotated[str, AfterValidator(telephone_number)]
Clock = Annotated[str, AfterValidator(notation.clock)]
Zips = Annotated[tuple[Annotated[str, AfterValidator(notation.zip_code)], ...], AfterValidator(_in_order)]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


class Share(_Part):
    """A destination, and the percentage of the calls that go to it."""

    number: Number
    percent: Annotated[StrictInt, Field(ge=1, le=100)] = 100


def _by_number(shares: tuple[Share, ...]) -> tuple[Share, ...]:
    return tuple(sorted(shares, key=lambda share: share.number))


Split = Annotated[tuple[Share, ...], Field(max_length=1000), AfterValidator(_by_number)]


def show_split(split: Split) -> str:
    """Write destinations as people do, such as `405-555-0101 60%, 405-555-0102 40%`."""
    return ", ".join(_show_share(share) for share in split)


def _show_share(share: Share) -> str:
    number = notation.show_number(share.number)
    return number if share.percent == 100 else f"{number} {share.percent}%"


def _minute_of_day(clock: str) -> int:
    hours, minutes = clock.split(":")
    return int(hours) * 60 + int(minutes)


class TradeArea(_Part):
    """A named set of ZIP codes, and where their calls go. An area with several destinations is called shared."""

    name: Annotated[str, Field(min_length=1, max_length=LONGEST_AREA_NAME, pattern=r"^[^\x00]*$")]
    zips: Zips
    destinations: Split


class Slot(_Part):
    """An entry in a weekly schedule.

    With no days it stands for all other times. With no destinations, calls go on as they would have.
    """

    days: Annotated[tuple[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"], ...], Field(max_length=7)] = ()
    start: Clock = "00:00"
    end: Clock = "24:00"
    destinations: Split = ()

    def spans(self) -> Iterator[range]:
        """Yield the stretches of the week that the slot covers, in minutes from Monday 00:00.

        An end that is not after the start is on the next day.
        """
        start, end = _minute_of_day(self.start), _minute_of_day(self.end)
        length = (end - start) % DAY_MINUTES or DAY_MINUTES
        for day in set(self.days):
            first = (WEEKDAYS.index(day) * DAY_MINUTES + start) % WEEK_MINUTES
            stop = first + length
            yield range(first, min(stop, WEEK_MINUTES))
            if stop > WEEK_MINUTES:  # Sunday night runs on into Monday morning.
                yield range(stop - WEEK_MINUTES)

    def __str__(self) -> str:
        days = ", ".join(day.title() for day in WEEKDAYS if day in self.days)
        return f"{days} {self.start} to {self.end}" if days else "all other times"


class SpecialDate(_Part):
    """A date on which calls go to other destinations all day."""

    date: Annotated[date, Field(ge=BEGINNING, le=LATEST), BeforeValidator(limits.written_date)]
    destinations: Split


class Options(_Part):
    """The schedule and dates at one place: `number`, `default`, or a destination's telephone number."""

    at: Annotated[str, AfterValidator(place)]
    schedule: Annotated[tuple[Slot, ...], Field(max_length=100)] = ()
    dates: Annotated[tuple[SpecialDate, ...], Field(max_length=100)] = ()

    @property
    def title(self) -> str:
        """The place, as a sentence names it."""
        return _place_title(self.at)

    @property
    def splits(self) -> list[Split]:
        """The destinations of each slot, and then of each date."""
        return _splits_of(self)

    @cached_property
    def week(self) -> list[tuple[range, list[Slot]]]:
        """The week in stretches of minutes, each with the slots that claim it. A sound schedule has one for each."""
        return _cut_week(self.schedule)

    def slots_at(self, minute: int) -> list[Slot]:
        """Return the slots that claim a minute of the week."""
        return next(slots for span, slots in self.week if minute in span)

    def applying(self, day: date | None, minute: int) -> SpecialDate | Slot | None:
        """Return the date or slot that applies on a day, at a minute of the week. A date comes before the schedule."""
        for special in self.dates:
            if special.date == day:
                return special
        slots = self.slots_at(minute)
        return slots[0] if slots else None


def _place_title(at: str) -> str:
    if at == NUMBER:
        return "the main number"
    if at == DEFAULT:
        return "the default number"
    return notation.show_number(at)


def _splits_of(options: Options) -> list[Split]:
    return [slot.destinations for slot in options.schedule] + [special.destinations for special in options.dates]


def _cut_week(schedule: tuple[Slot, ...]) -> list[tuple[range, list[Slot]]]:
    """Cut the week wherever a slot starts or ends, and pair each stretch with the slots that claim it."""
    claims = []
    cuts = {0, WEEK_MINUTES}
    for slot in schedule:
        for span in slot.spans():
            claims.append((span, slot))
            cuts.update((span.start, span.stop))
    at_other_times = [slot for slot in schedule if not slot.days]
    week = []
    for start, stop in pairwise(sorted(cuts)):
        slots = [slot for span, slot in claims if start in span]
        week.append((range(start, stop), slots or at_other_times))
    return week


class Plan(_Part):
    """Where a number's calls go: its trade areas, a default for all other callers, and any schedules and dates."""

    default: Number
    areas: Annotated[tuple[TradeArea, ...], Field(max_length=MOST_AREAS)]
    options: Annotated[tuple[Options, ...], Field(max_length=MOST_PLACES)] = ()

    @property
    def has_long_zips(self) -> bool:
        """Whether any ZIP code has more than five digits."""
        return any(_has_long_zip(area) for area in self.areas)

    @property
    def zip_count(self) -> int:
        return sum(len(area.zips) for area in self.areas)

    @cached_property
    def options_at(self) -> dict[str, Options]:
        """The options, by the place that they apply to."""
        return {options.at: options for options in self.options}


def _has_long_zip(area: TradeArea) -> bool:
    return any(len(code) > 5 for code in area.zips)
