"""Cell parsers for the tariff's own vocabulary."""

import re

from common.tables.cells import Conventions
from tariffs.keys import LONGEST_TERM, MONTH_TO_MONTH

_NO_TERM = {"mtm", "m2m", "mm", "monthtomonth", "monthly", "monthlyextension"}
_LENGTH = re.compile(r"(\d{1,4})(?:[.,]0+)?(?:(y|yrs?|years?)|m|mos?|months?)?(?:term)?")


def term(cell: str, _: Conventions) -> int:
    """Return the months in a cell such as `36`, `36 Months`, `3 Year`, `MTM` or `Month-to-Month`."""
    words = re.sub(r"(?<=\w)[\s/-]+(?=[a-z])", "", cell.lower()).rstrip(".")
    if words in _NO_TERM:
        return MONTH_TO_MONTH
    if found := _LENGTH.fullmatch(words):
        number, in_years = found.groups()
        months = int(number) * 12 if in_years else int(number)
        if months <= LONGEST_TERM:
            return months
    raise ValueError(f"{cell!r} is not a term such as 36, 3 Year or Month-to-Month (at most {LONGEST_TERM} months).")
