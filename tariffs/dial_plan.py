"""Reads a telephone number as it was dialed at one North American switch."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from common import codes
from tariffs.dialing import as_dialed

MOST_EXTENSIONS = 100_000

_PUNCTUATION = re.compile(r"\(0\)|[\s().\-\u2010-\u2015]")
_FEATURE_CODE = re.compile(r"^\*(?:67|70|82)|#$")  # These hide the caller, turn off call waiting, or end the dialing.
_TEN_DIGITS = re.compile(r"(?:\+?1)?([2-9][0-9]{9})")
_SEVEN_DIGITS = re.compile(r"[2-9][0-9]{6}")
_WHOLE_NUMBER = re.compile(r"1?[2-9][0-9]{9}|[2-9][0-9]{6}|011[1-9][0-9]{6,14}|[2-9]11")
_EXTENSIONS = re.compile(r"([0-9]{1,6})(?:-([0-9]{1,6}))?(?:[\s=:,]+(.+))?")


class Number(NamedTuple):
    """One end of a call."""

    text: str
    """Its ten digits, or else what was dialed."""
    ten_digits: str = ""
    """Blank unless it is a whole North American number, or an extension that has one."""
    international: str = ""
    """Its digits from the country code on, or blank if they cannot be told."""
    is_local: bool = True
    is_extension: bool = False


@dataclass(frozen=True)
class DialPlan:
    """How numbers are dialed at a switch."""

    outside_prefix: str = ""
    area_code: str = ""
    local_prefixes: tuple[str, ...] = ()
    """With none, every number is local."""
    extensions: Mapping[str, str] = field(default_factory=dict)
    """The ten digits that each extension's calls are charged to, or blank."""

    def caller(self, text: str) -> Number:
        """Read a caller's number. Nobody dialed it, so it has no prefix to take off."""
        if _is_plain(text):
            return self._north_american(text)
        return self._number(_PUNCTUATION.sub("", text), text)

    def called(self, text: str) -> Number:
        """Read a number that was dialed. The outside-line prefix comes off only if a whole number is left."""
        if _is_plain(text):
            return self._north_american(text)
        bare = _FEATURE_CODE.sub("", _PUNCTUATION.sub("", text))
        if bare.startswith(self.outside_prefix) and bare not in self.extensions and not _WHOLE_NUMBER.fullmatch(bare):
            rest = _FEATURE_CODE.sub("", bare.removeprefix(self.outside_prefix))
            if _WHOLE_NUMBER.fullmatch(rest):
                bare = text = rest
        return self._number(bare, text)

    def _number(self, bare: str, text: str) -> Number:
        if bare in self.extensions:
            return Number(bare, ten_digits=self.extensions[bare], is_extension=True)
        if self.area_code and _SEVEN_DIGITS.fullmatch(bare):
            return self._north_american(self.area_code + bare)
        if found := _TEN_DIGITS.fullmatch(bare):
            return self._north_american(found[1])
        international = as_dialed(bare) or ""
        if international.startswith("1") and len(international) != 11:
            international = ""  # A spreadsheet turns 01144... into 1144..., which a deck would price as a call at home.
        is_local = not self.local_prefixes or len(bare) <= 7
        return Number(re.sub(r"[^ -~]", "", text)[:40], international=international, is_local=is_local)

    def _north_american(self, digits: str) -> Number:
        is_local = not self.local_prefixes or digits.startswith(self.local_prefixes)
        return Number(digits, digits, f"1{digits}", is_local)


def _is_plain(text: str) -> bool:
    """Say whether a number is just its ten digits. Most are, and need none of the slow patterns."""
    return len(text) == 10 and text.isascii() and text.isdigit() and text[0] > "1"


def read_extensions(text: str) -> dict[str, str]:
    """Return each extension's ten digits, or blank, from lines such as `201` and `300-399 405-555-0101`.

    A later line overrides an earlier one. Raise ValueError for a line that cannot be read.
    """
    extensions: dict[str, str] = {}
    for line in filter(None, map(str.strip, text.splitlines())):
        found = _EXTENSIONS.fullmatch(line)
        if not found:
            raise ValueError(f"{line!r} does not begin with an extension of up to six digits, or a range of them.")
        first, last = found[1], found[2] or found[1]
        if len(first) != len(last) or first > last:
            raise ValueError(f"{first}-{last} is not a range such as 200-299.")
        number = codes.telephone_number(found[3]) if found[3] else ""
        if len(extensions) + int(last) - int(first) >= MOST_EXTENSIONS:
            raise ValueError(f"A source can have {MOST_EXTENSIONS:,} extensions.")
        for extension in range(int(first), int(last) + 1):
            extensions[str(extension).zfill(len(first))] = number
    return extensions
