"""Reads a file's keys and values as people write them, by what the schema expects in each place."""

import re
from datetime import date
from typing import Any

from common import limits
from common.codes import slug
from common.tables import cells
from common.words import listed
from tariffs.files.document import Document, Path, shortened
from tariffs.files.schema import Schema, json_schema, resolved

LONGEST_TEXT = 10_000
_LONGEST_NUMBER = 30
_MOST_LISTED = 14
# What people call a key, where the spelling is too far off for a guess.
_OTHER_WORDS = {
    "price": ("monthly", "prices"),
    "rate": ("monthly", "prices"),
    "rates": ("prices",),
    "mrc": ("monthly",),
    "recurring": ("monthly",),
    "nrc": ("first",),
    "one_time": ("first",),
    "nonrecurring": ("first",),
    "nonrecurring_first": ("first",),
    "installation": ("first",),
    "months": ("term",),
    "term_months": ("term",),
    "terms": ("term", "months"),
    "type": ("kind",),
    "rules": ("provisions",),
    "items": ("elements",),
}


def tidy(document: Document) -> None:
    """Put the document's values in the form that the models read, and complain of those that cannot be."""
    document.data = _tidied(document, document.data, json_schema(), ())


def _tidied(document: Document, value: Any, schema: Schema, path: Path) -> Any:
    schema = resolved(schema, value)
    if isinstance(value, dict) and schema.get("type") == "object":
        return _mapping(document, value, schema, path)
    if isinstance(value, list) and isinstance(schema.get("items"), dict):
        return [_tidied(document, item, schema["items"], (*path, index)) for index, item in enumerate(value)]
    if isinstance(value, str):
        try:
            return _single(document, value.strip(), schema, path)
        except ValueError as error:
            document.complain(path, str(error))
    return value


def _mapping(document: Document, given: dict[str, Any], schema: Schema, path: Path) -> dict[str, Any]:
    keys = schema.get("properties", {})
    others = schema.get("additionalProperties", True)
    mapping = {}
    for key, value in given.items():
        if key in keys:
            if value is not None:  # A key that is left blank takes its default.
                mapping[key] = _tidied(document, value, keys[key], (*path, key))
        elif others is not False:
            mapping[key] = _tidied(document, value, others if isinstance(others, dict) else {}, (*path, key))
        elif meant := _unknown_key(document, key, value, list(keys), path):
            document.faulty.add((*path, meant))  # It need not also be reported as missing.
    if "allOf" in schema:  # This provision has no kind that is known, so nothing more can be said of it.
        for key in given.keys() - {"kind"}:
            if "kind" not in given and _meant(document, key, ["kind"]):
                document.complain((*path, key), "There is no such key here. Did you mean kind?")
        if any((*path, key) in document.faulty for key in given):
            document.faulty.add(path)
    return mapping


def _meant(document: Document, key: str, known: list[str]) -> str:
    """Return the known key that an unknown one most likely stands for, or nothing."""
    word = re.sub(r"[\s-]+", "_", shortened(key).lower())
    for other in _OTHER_WORDS.get(word, ()):
        if other in known:
            return other
    return document.hint(word, known).removeprefix(" Did you mean ").removesuffix("?")


def _unknown_key(document: Document, key: str, value: Any, known: list[str], path: Path) -> str:
    """Complain of a key that does not belong, and return the one that was probably meant."""
    meant = _meant(document, key, known)
    if key == "<<":
        cause = "Merging is not read. Write the keys out."
    elif value is None and ":" in key:
        cause = "Put a space after the colon."
    elif value is None and re.fullmatch(r"[\d.]+", key):
        cause = "Within braces, a comma ends a value. Write an amount as 1200.50, with no comma."
    elif meant:
        cause = f"There is no such key here. Did you mean {meant}?"
    elif value is None:
        cause = "There is no such key here. Within braces, text that has a comma needs quotes."
    else:
        cause = f"There is no such key here. The keys are {listed(known)}."
    document.complain((*path, key), cause)
    return meant


def _single(document: Document, text: str, schema: Schema, path: Path) -> str:
    """Return one value in its plain form, or raise ValueError."""
    if schema.get("contentMediaType"):
        return text  # A table within the file has limits of its own.
    cells.text(schema.get("maxLength", LONGEST_TEXT))(text, cells.Conventions())
    if "enum" in schema:
        return _choice(document, text, [str(choice) for choice in schema["enum"]])
    if schema.get("format") == "date":
        return _day(text)
    if schema.get("format") == "decimal":
        is_percentage = any("percent" in str(part) for part in path[-2:])
        return _decimal(text.removesuffix("%").strip() if is_percentage else text, schema)
    if schema.get("type") == "integer" and not re.fullmatch(r"-?[0-9]{1,12}", text):
        raise ValueError(f"{shortened(text)!r} is not a whole number of up to 12 digits, such as 36.")
    return text


def _choice(document: Document, text: str, choices: list[str]) -> str:
    if text in choices:
        return text
    by_slug = {slug(choice): choice for choice in choices}
    if slug(text) in by_slug:
        return by_slug[slug(text)]
    meant = document.hint(text, choices)
    if len(choices) <= _MOST_LISTED:
        raise ValueError(f"{shortened(text)!r} is not {listed(filter(None, choices), 'or')}.{meant}")
    example = "America/Chicago" if "America/Chicago" in choices else next(filter(None, choices))
    raise ValueError(f"{shortened(text)!r} is not known.{meant or f' Write one such as {example}.'}")


def _day(text: str) -> str:
    """Take only a date that starts with its year, since 03/01/2026 is two days in different countries."""
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{shortened(text)!r} is not a date such as 2026-03-01.") from None
    return limits.day(day).isoformat()


def _decimal(text: str, schema: Schema) -> str:
    """Read a number within the limits of a price, unless its field sets an upper limit of its own."""
    if len(text) > _LONGEST_NUMBER:
        raise ValueError(f"A number has at most {_LONGEST_NUMBER} characters.")
    number = cells.number(text, cells.Conventions())
    if number < limits.TOO_MANY_DOLLARS or not schema.keys() & {"maximum", "exclusiveMaximum"}:
        cells.amount(text, cells.Conventions())
    return f"{number:f}"
