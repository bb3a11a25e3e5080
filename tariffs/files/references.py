"""Checks that the parts of a file agree: what a rule names exists, and nothing is priced or dated twice.

It reads the file's values before they are a book, so that a slip in one part hides none in another.
"""

from collections.abc import Iterator
from typing import Any

from tariffs.bundle.files import rule_of
from tariffs.files.book import selectors_in
from tariffs.files.document import Document, Path, shortened
from tariffs.keys import Key


def check(document: Document) -> None:
    """Add a problem for each part of the file that disagrees with another."""
    revisions = _in_order_of_date(document)
    variants = _priced_variants(document, revisions)
    in_force: dict[str, Any] = {}
    for path, part in [((), document.data), *revisions]:
        _check_endings(document, path, part, in_force)
        for code, entry in _mapping(part, "provisions").items():
            _check_rule(document, (*path, "provisions", code), entry, variants)
            if path:
                _check_dates(document, (*path, "provisions", code), entry, in_force.get(code), part.get("effective"))
            in_force[code] = entry or {}
    for name, trial in _mapping(document.data, "trials").items():
        for index, row in enumerate(_list(trial, "items")):
            item = row.get("item") if isinstance(row, dict) else None
            if isinstance(item, str) and (cause := _unknown(document, item, variants)):
                document.complain(("trials", name, "items", index, "item"), cause)


def _priced_variants(document: Document, revisions: list[tuple[Path, dict[str, Any]]]) -> dict[str, set[str]]:
    """Check every list of prices, and return each element's variants, both whole and by their first parts."""
    elements = _mapping(document.data, "elements")
    priced: set[tuple[str, str, str]] = set()
    for code, entry in elements.items():
        _check_prices(document, ("elements", code, "prices"), code, _list(entry, "prices"), priced, later=False)
    for path, later in revisions:
        for code, rows in _mapping(later, "prices").items():
            if code not in elements:
                document.complain((*path, "prices", code), f"There is no such element.{document.hint(code, elements)}")
            elif isinstance(rows, list):
                _check_prices(document, (*path, "prices", code), code, rows, priced, later=True)
    variants: dict[str, set[str]] = {code: set() for code in elements}
    for code, variant, _ in priced:
        parts = shortened(variant).split("/")
        variants[code].update("/".join(parts[:length]) for length in range(1, len(parts) + 1))
    return variants


def _check_endings(document: Document, path: Path, later: dict[str, Any], in_force: dict[str, Any]) -> None:
    """Check the provisions that a revision discontinues, and take them out of `in_force`."""
    for index, code in enumerate(_list(later, "discontinued")):
        if not isinstance(code, str):
            continue
        place = (*path, "discontinued", index)
        if code in _mapping(later, "provisions"):
            document.complain(place, f"This revision also states {shortened(code)}.")
        elif code in in_force:
            _check_dates(document, place, None, in_force.pop(code), later.get("effective"))
        else:
            hint = document.hint(code, in_force)
            document.complain(place, f"No provision {shortened(code)!r} is in force before this.{hint}")


def _mapping(holder: Any, key: str) -> dict[str, Any]:
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, dict) else {}


def _list(holder: Any, key: str) -> list[Any]:
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, list) else []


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
    for index, row in enumerate(rows):
        if not isinstance(row, dict):
            continue
        term = str(row.get("term", "any")).lstrip("-0")
        key = element, str(row.get("variant", "")), term
        ends = str(row.get("discontinued")).lower() in ("true", "yes", "on", "y", "t", "1")
        # A row whose term or variant is misspelled only seems to repeat another.
        if seen.setdefault(key, index) != index and not _seems_misspelled(document, (*path, index)):
            line = document.lines.of((*path, seen[key]))
            document.complain((*path, index), f"Line {line} already has the price for this variant and term.")
        elif ends and not later:
            document.complain((*path, index, "discontinued"), "To end a price, leave its row out.")
        elif ends and key not in priced and not _has_a_misspelled_row(document, element):
            document.complain((*path, index, "discontinued"), "No earlier row has this variant and term.")
        priced.add(key)


def _seems_misspelled(document: Document, row: Path) -> bool:
    return (*row, "term") in document.faulty or (*row, "variant") in document.faulty


def _has_a_misspelled_row(document: Document, element: str) -> bool:
    rows = _list(document.data["elements"][element], "prices")
    return any(_seems_misspelled(document, ("elements", element, "prices", index)) for index in range(len(rows)))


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
    unknown = {selector: _unknown(document, selector, variants) for selector in selectors_in(rule)}
    for place, text in _texts(entry, path):
        if unknown.get(text):
            document.complain(place, unknown.pop(text))
    for cause in filter(None, unknown.values()):  # The kind has it as a default.
        document.complain(path, cause)


def _unknown(document: Document, selector: str, variants: dict[str, set[str]]) -> str:
    """Return why a selector names nothing in the file, or an empty string if it does name something."""
    element, variant = Key.parse(selector)
    if not variants:
        return ""  # That the file has no elements is said once.
    if element not in variants:
        return f"There is no element {shortened(element)!r}.{document.hint(element, variants)}"
    if variant and variant not in variants[element] and not _is_named(document, element, variant):
        hint = document.hint(variant, variants[element])
        return f"{element} has no price for a variant {shortened(variant)!r}.{hint}"
    return ""


def _is_named(document: Document, element: str, variant: str) -> bool:
    """Return whether a variant is listed under its element's `variants`, as one with no price today may be."""
    names = _mapping(document.data["elements"][element], "variants")
    return all(part in names for part in variant.split("/"))


def _texts(value: Any, path: Path) -> Iterator[tuple[Path, str]]:
    """Yield each value within a provision, and each key of its tables, with its path."""
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _texts(item, (*path, index))
    elif isinstance(value, dict):
        for key, item in value.items():
            if key not in ("kind", "note", "paragraph"):
                yield from _texts(item, (*path, key))
            if "kind" not in value:
                yield (*path, key), key
