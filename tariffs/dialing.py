"""Reads a telephone number as a rate deck needs it: as digits from the country code on."""

import re

_PUNCTUATION = re.compile(r"[\s().\-\u2010-\u2015]")
_NORTH_AMERICAN = re.compile(r"\(?[2-9]\d\d\)?[-. ]{1,2}\d{3}[-. ]\d{4}|\([2-9]\d\d\)\d{3}[-. ]?\d{4}", re.ASCII)


def international(text: str) -> str | None:
    """Return the digits of a number such as `+44 20 7946 0103`, `011442079460103` or `(212) 555-0101`, or None.

    Bare digits are taken to begin with their country code.
    """
    if _NORTH_AMERICAN.fullmatch(text):
        text = f"1{text}"
    # The (0) of +44 (0)20 is dialed only from within that country.
    bare = _PUNCTUATION.sub("", text.replace("(0)", ""))
    found = re.fullmatch(r"(?:\+|011|00)?([1-9][0-9]{0,14})", bare)
    return found[1] if found else None


def as_dialed(text: str) -> str | None:
    """Return the digits of a number that was dialed in North America, where ten digits need no country code.

    An extension, a short code and a number with no area code give None.
    """
    bare = _PUNCTUATION.sub("", text.replace("(0)", ""))
    if re.fullmatch(r"[2-9][0-9]{9}", bare):
        return f"1{bare}"
    return international(bare) if len(bare) > 10 or bare.startswith(("+", "011")) else None


def without_spreadsheet_marks(cell: str) -> str:
    """Return a cell of digits without the decimals that a spreadsheet adds. Raise ValueError if it has lost digits."""
    if re.fullmatch(r"\d([.,]\d+)?E\+?\d+", cell, re.IGNORECASE):
        raise ValueError(f"A spreadsheet has shortened this number to {cell}. Format the column as text.")
    found = re.fullmatch(r"(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:[.,]00?)?", cell, re.ASCII)
    return found[1].replace(",", "") if found else cell
