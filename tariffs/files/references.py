"""Checks that the parts of a file agree: what a rule names exists, and nothing is priced or dated twice.

It reads the file's values before they are a book, so that a slip in one part hides none in another.
"""

from collections.abc import Iterator
from typing import Any

from common.words import suggestion
from tariffs.bundle.files import rule_of
from tariffs.files.document import Document, Path, shortened
from tariffs.keys import Key

_MOST_HINTS = 200


def check(document: Document) -> None:
    """Add a problem for each part of the file that disagrees with another."""
    elements = _mapping(document.data, "elements")
    variants: dict[str, set[str]] = {code: set() for code in elements}
    priced: set[tuple[str, str, str]] = set()
    for code, entry in elements.items():
        _check_prices(document, ("elements", code, "prices"), code, _list(entry, "prices"), priced, later=False)
    revisions = _in_order_of_date(document)
    for path, later in revisions:
        for code, rows in _mapping(later, "prices").items():
            if code not in elements:
                document.complain(
                    (*path, "prices", code), f"There is no such element.{_hint(document, code, elements)}"
                )
            elif isinstance(rows, list):
                _check_prices(document, (*path, "prices", code), code, rows, priced, later=True)
    for code, variant, _ in priced:
        parts = variant.split("/")
        variants[code].update("/".join(parts[:length]) for length in range(1, len(parts) + 1))

    in_force: dict[str, Any] = {}
    for path, part in [((), document.data), *revisions]:
        provisions = _mapping(part, "provisions")
        for index, code in enumerate(_list(part, "discontinued")):
            if not isinstance(code, str):
                continue
            if code in provisions:
                document.complain((*path, "discontinued", index), f"This revision also states {shortened(code)}.")
            elif in_force.pop(code, None) is None:
                cause = f"No provision {shortened(code)!r} is in force before this.{_hint(document, code, in_force)}"
                document.complain((*path, "discontinued", index), cause)
        for code, entry in provisions.items():
            _check_rule(document, (*path, "provisions", code), entry, variants)
            if path:
                _check_dates(document, (*path, "provisions", code), entry, in_force.get(code), part.get("effective"))
            in_force[code] = entry or {}


def _mapping(holder: Any, key: str) -> dict[str, Any]:
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, dict) else {}


def _list(holder: Any, key: str) -> list[Any]:
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, list) else []


def _hint(document: Document, word: str, known: Any) -> str:
    return suggestion(shortened(word), known) if len(document.problems) < _MOST_HINTS else ""


def _in_order_of_date(document: Document) -> list[tuple[Path, dict[str, Any]]]:
    """Return the file's revisions with their paths, and complain of a date that two of them have."""
    by_day: dict[str, tuple[Path, dict[str, Any]]] = {}
    for index, later in enumerate(_list(document.data, "revisions")):
        if not isinstance(later, dict):
            continue
        day = str(later.get("effective", index))
        first, _ = by_day.setdefault(day, (("revisions", index), later))
        if first != ("revisions", index):
            cause = f"The revision on line {document.lines.of(first)} has the same date. Make the two one."
            document.complain(("revisions", index, "effective"), cause)
    return [by_day[day] for day in sorted(by_day)]


def _check_prices(
    document: Document, path: Path, element: str, rows: list[Any], priced: set[tuple[str, str, str]], *, later: bool
) -> None:
    """Check one list of an element's prices, and add its rows to `priced`."""
    seen: dict[tuple[str, str, str], int] = {}
    unsure = {faulty[: len(path) + 1] for faulty in document.faulty} if len(document.faulty) < _MOST_HINTS else None
    for index, row in enumerate(rows):
        if not isinstance(row, dict):
            continue
        term = str(row.get("term", "any")).lstrip("-0")
        key = element, str(row.get("variant", "")), term
        ends = str(row.get("discontinued")).lower() in ("true", "yes", "on", "y", "t", "1")
        # A row whose term or variant is misspelled only seems to repeat another.
        if seen.setdefault(key, index) != index and unsure is not None and (*path, index) not in unsure:
            line = document.lines.of((*path, seen[key]))
            document.complain((*path, index), f"Line {line} already has the price for this variant and term.")
        elif ends and not later:
            document.complain((*path, index, "discontinued"), "To end a price, leave its row out.")
        elif ends and key not in priced:
            document.complain((*path, index, "discontinued"), "No earlier row has this variant and term.")
        priced.add(key)


def _check_dates(document: Document, path: Path, entry: Any, replaced: Any, effective: Any) -> None:
    """Check the dates of a provision within a revision."""
    if isinstance(entry, dict) and "since" in entry:
        document.complain((*path, "since"), "Within a revision, a provision starts on the revision's date.")
    if isinstance(replaced, dict) and "since" in replaced and str(replaced["since"]) >= str(effective):
        document.complain(path, f"This replaces a provision that starts only on {replaced['since']}.")


def _check_rule(document: Document, path: Path, entry: Any, variants: dict[str, set[str]]) -> None:
    """Complain of each selector in a provision that names no element or variant of the file."""
    try:
        rule = rule_of(entry)
    except ValueError:
        return  # It is reported when the book is built.
    for selector in dict.fromkeys(rule.selectors()):
        element, variant = Key.parse(selector)
        if element not in variants:
            cause = f"There is no element {shortened(element)!r}.{_hint(document, element, variants)}"
        elif variant and variant not in variants[element] and not _is_named(document, element, variant):
            hint = _hint(document, variant, variants[element])
            cause = f"{element} has no price for a variant {shortened(variant)!r}.{hint}"
        else:
            continue
        for place in list(_places(entry, selector, path)) or [path]:
            document.complain(place, cause)


def _is_named(document: Document, element: str, variant: str) -> bool:
    """Return whether a variant is listed under its element's `variants`, as one with no price today may be."""
    names = _mapping(document.data["elements"][element], "variants")
    return all(part in names for part in variant.split("/"))


def _places(value: Any, text: str, path: Path) -> Iterator[Path]:
    """Yield the path of each key and value that is this text."""
    if value == text:
        yield path
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _places(item, text, (*path, index))
    elif isinstance(value, dict):
        for key, item in value.items():
            if key == text:
                yield (*path, key)
            elif key not in ("kind", "note", "paragraph"):
                yield from _places(item, text, (*path, key))
