"""The spans of time in which a call was up. Each is its first second and its end, counted from 1970."""

from collections.abc import Iterable
from datetime import datetime

Spans = list[tuple[int, int]]


def union(spans: Iterable[tuple[int, int]]) -> Spans:
    """Return the spans in order, with those that overlap or touch made one."""
    joined: Spans = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def seconds_in(spans: Spans) -> int:
    if len(spans) == 1:
        return spans[0][1] - spans[0][0]
    return sum([end - start for start, end in spans])


def as_stored(spans: Spans) -> str | None:
    """Return the text that keeps a call's pauses, such as `0-90 95-125`, or None if it has none."""
    if len(spans) == 1:
        return None
    first = spans[0][0]
    return " ".join(f"{start - first}-{end - first}" for start, end in spans)


def from_stored(started_at: datetime, seconds: int, text: str | None) -> Spans:
    first = int(started_at.timestamp())
    if not text:
        return [(first, first + seconds)]
    pairs = (span.split("-") for span in text.split())
    return [(first + int(start), first + int(end)) for start, end in pairs]


def adds_to(stored: Spans, found: Spans) -> bool:
    """Say whether a file has more of a call than is stored.

    The same call at another time of day is no more of it. A spreadsheet may have cut the seconds off its time, or the
    source's time zone may have been corrected.
    """
    if found == stored or union(stored + found) == stored:
        return False
    earlier, later = sorted([stored[0][0], found[0][0]])
    shift, seconds = later - earlier, seconds_in(stored)
    is_retimed = (shift >= 1800 and shift % 1800 == 0) or (0 < shift < 60 and earlier % 60 == 0)
    return not (is_retimed and seconds == seconds_in(found) and shift != seconds)
