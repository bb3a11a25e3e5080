"""Says in a tariff clerk's words what pydantic found wrong with a value."""

from pydantic_core import ErrorDetails

from common.codes import slug
from common.words import counted
from tariffs.files.document import Document, shortened
from tariffs.keys import CODE

_NEEDS_KEYS = "This needs keys with values, each on an indented line or within braces: {key: value}."
_NEEDS_A_LIST = "This needs a list, in brackets as in [a, b], or with a dash before each line."
_CAUSES = {
    "bool": "Write true or false.",
    "date": "Write a date such as 2026-03-01.",
    "decimal": "Write a number such as 1165.50.",
    "dict": _NEEDS_KEYS,
    "extra": "There is no such key here.",
    "frozen": _NEEDS_A_LIST,
    "int": "Write a whole number such as 36.",
    "list": _NEEDS_A_LIST,
    "model": _NEEDS_KEYS,
    "set": _NEEDS_A_LIST,
    "string": "This needs one piece of text. Put quotes round text that has a colon, brackets or braces.",
    "tuple": _NEEDS_A_LIST,
}
_LIMITS = {
    "greater_than": "This must be more than {gt}.",
    "greater_than_equal": "This must be at least {ge}.",
    "less_than": "This must be less than {lt}.",
    "less_than_equal": "This must be at most {le}.",
    "multiple_of": "This must be a multiple of {multiple_of}.",
    "decimal_max_places": "This can have at most {decimal_places} decimal places.",
    "decimal_max_digits": "This can have at most {max_digits} digits.",
    "decimal_whole_digits": "This can have at most {whole_digits} digits before the point.",
    "string_too_short": "This cannot be blank.",
    "string_too_long": "This can have at most {max_length} characters.",
    "too_long": "This can have at most {max_length} entries.",
    "literal_error": "This must be {expected}.",
    "value_error": "{error}",
}
_PATTERNS = {
    r"^[^\sA-Z]+$": "is not a tag. Use small letters, with no spaces",
    r"^[0-9]{0,15}$": "is not a number of up to 15 digits, with no spaces or signs",
}


def complain_of(error: ErrorDetails, document: Document) -> None:
    """Add one of pydantic's errors to the document's problems."""
    path = tuple(part for part in error["loc"] if part != "[key]")
    if error["type"] == "too_short" and any(faulty[: len(path)] == path for faulty in document.faulty):
        return  # It is short only of the entries that were refused.
    if error["type"] == "missing":
        document.complain(path, f"This is missing from {_holder(path)}.")
    elif not any(path[:length] in document.faulty for length in range(1, len(path))):
        document.complain(path, _cause(error))


def _holder(path: tuple[str | int, ...]) -> str:
    """Return the name of what holds a value: "the file", "port" or "row 2 of bands"."""
    match path[:-1]:
        case (*_, name, int(index)):
            return f"row {index + 1} of {name}"
        case (*_, name):
            return shortened(str(name))
    return "the file"


def _cause(error: ErrorDetails) -> str:
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    if given is None:
        return "This has no value. Within braces, text that has a comma needs quotes."
    if kind in _LIMITS:
        return _LIMITS[kind].format(**context)
    if kind == "too_short":
        return f"This needs at least {counted(context['min_length'], 'entry', 'entries')}."
    if kind == "string_pattern_mismatch":
        return _not_a_code(given, context["pattern"])
    return _CAUSES.get(kind.partition("_")[0], f"{error['msg']}.")


def _not_a_code(given: str, pattern: str) -> str:
    if CODE not in pattern:
        return f"{shortened(given)!r} {_PATTERNS.get(pattern, 'has a character that cannot be used here')}."
    hint = f" Did you mean {shortened(slug(given))}?" if slug(given) not in ("", given) else ""
    return f"{shortened(given)!r} is not a code. Use small letters, digits and hyphens.{hint}"
