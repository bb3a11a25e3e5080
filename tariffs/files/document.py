"""From the bytes of a YAML file to plain dictionaries, lists and strings, with the line of each.

It reads the parser's events and never calls a loader, so no tag runs, no price becomes a float, and an alias counts
against the limits as if it were written out.
"""

import io
import re
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple, NoReturn

import yaml

from common.tables import sources
from common.tables.problems import BadFile, Problem
from common.words import suggestion

LARGEST_FILE_MB = 20
MOST_VALUES = 100_000
DEEPEST = 12
_MOST_HINTS = 200

Path = tuple[str | int, ...]
"""The keys and list positions that lead to a value."""

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NOTHING = ("", "~", "null", "Null", "NULL")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_TOO_DEEP = f"Lists and keys can be nested at most {DEEPEST} deep."
# What to say for the parser's own complaints, by a few of their words.
_SYNTAX = {
    "nesting depth": _TOO_DEEP,
    "mapping values are not allowed": "Check the indentation here, and put quotes round any text that has a colon.",
    "could not find expected ':'": "A key needs a colon and a space after it, as in `monthly: 25.00`.",
    "expected ',' or ']'": "A [ is not closed, or a comma is missing between its values.",
    "expected ',' or '}'": "A { is not closed, or a comma is missing between its values.",
    "quoted scalar": "A quotation mark is not closed, or its text has a backslash. Single quotes keep a backslash.",
    "scanning an alias": "Put quotes round text that starts with *.",
    "scanning an anchor": "Put quotes round text that starts with &.",
    "cannot start any token": "Put quotes round text that starts with @, % or `.",
    "while parsing a block": "This does not line up with the lines above it, or has text after a closing mark.",
}


class Lines(dict[Path, int]):
    """The line on which each value of a file starts."""

    def of(self, path: Path) -> int:
        """Return the line of a value or, if the file lacks it, of the nearest value that would hold it."""
        while path and path not in self:
            path = path[:-1]
        return self.get(path, 1)


@dataclass
class Document:
    """A file's values, and the problems found in them so far. A value that is left blank is None."""

    data: Any = None
    lines: Lines = field(default_factory=Lines)
    problems: list[Problem] = field(default_factory=list)
    faulty: set[Path] = field(default_factory=set)

    def complain(self, path: Path, cause: str) -> None:
        """Record a problem with a value, under the name of its key. One problem is enough for each value."""
        if path not in self.faulty:
            self.faulty.add(path)
            key = next((part for part in reversed(path) if isinstance(part, str)), "")
            self.problems.append(Problem(self.lines.of(path), "", f"{shortened(key)}: {cause}" if key else cause))

    def hint(self, word: str, known: Iterable[str]) -> str:
        """Return a "Did you mean" sentence or nothing. The search is slow, so it stops once the problems are many."""
        return suggestion(shortened(word), known) if len(self.problems) < _MOST_HINTS else ""


def shortened(text: str) -> str:
    """Return enough of a text to know it by in a message."""
    return text if len(text) <= 70 else f"{text[:60]}…"


def load(content: bytes) -> Document:
    """Read a file, or raise `BadFile` if it is not YAML that can be read to its end."""
    text = _decode(content)
    builder = _Builder(yaml.parse(text, _LOADER))
    try:
        return builder.read()
    except yaml.MarkedYAMLError as error:
        raise BadFile([*builder.document.problems, *_syntax_problems(error, text)]) from error


def _decode(content: bytes) -> str:
    """Return a file's text, with plain line ends."""
    if len(content) > LARGEST_FILE_MB << 20:
        raise BadFile([Problem(1, "", f"An offering's file can have at most {LARGEST_FILE_MB} MB.")])
    file = io.BytesIO(content)
    if sources.is_workbook(file):
        raise BadFile([Problem(1, "", "This is a spreadsheet or a document. An offering's file is YAML text.")])
    encoding = sources.marked_encoding(file) or "utf-8"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadFile([Problem(line, "", f"This is not {encoding.upper()} text. Save the file as UTF-8.")]) from error
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if found := _UNPRINTABLE.search(text):
        raise BadFile([Problem(text.count("\n", 0, found.start()) + 1, "", _control_character(found[0]))])
    return text


def _control_character(character: str) -> str:
    return f"This holds the control character {character!r}."


def _syntax_problems(error: yaml.MarkedYAMLError, text: str) -> list[Problem]:
    """Return the parser's complaint in plain words. Tabs or hard spaces, if there are any, are the likely cause."""
    indents = [
        Problem(number, "", "This is indented with a tab or a non-breaking space. Use ordinary spaces.")
        for number, line in enumerate(text.split("\n"), 1)
        if re.match(r" *[\t\xa0]\s*[^\s#]", line)
    ]
    if indents:
        return indents[:100]
    if found := re.search(r"^(```)|^[ \w-]+:\xa0", text, re.MULTILINE):
        cause = "Take out the ``` lines." if found[1] else "The space after the colon is non-breaking. Retype it."
        return [Problem(text.count("\n", 0, found.start()) + 1, "", cause)]
    said = f"{error.context} {error.problem}"
    cause = next((cause for words, cause in _SYNTAX.items() if words in said), f"This is not YAML: {error.problem}.")
    # What is left open is noticed only further down, so the line where it opened is the one to mend.
    left_open = any(words in said for words in ("flow", "quoted scalar", "simple key"))
    mark = (error.context_mark if left_open else None) or error.problem_mark
    return [Problem(mark.line + 1 if mark else 1, "", cause)]


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


class _Anchored(NamedTuple):
    """A value that an anchor (&) names, and what each alias (*) of it adds to the file's size."""

    value: Any
    values: int
    characters: int


def _depth(value: Any) -> int:
    if isinstance(value, dict | list):
        return 1 + max(map(_depth, value.values() if isinstance(value, dict) else value), default=0)
    return 0


class _Builder:
    """Builds a `Document` from the parser's events, within the limits."""

    def __init__(self, events: Iterator[yaml.Event]) -> None:
        self.events = events
        self.document = Document()
        self.values = 0
        self.characters = 0
        self.anchors: dict[str, _Anchored] = {}

    def read(self) -> Document:
        for event in self.events:
            if not isinstance(event, yaml.NodeEvent):
                continue
            if isinstance(event, yaml.ScalarEvent) and not event.value:
                continue  # A `---` with nothing after it.
            if self.values:
                self._stop(event, "A file holds one offering. Move what follows the --- to a file of its own.")
            self.document.data = self._value(event, ())
        return self.document

    def _stop(self, event: yaml.Event, cause: str) -> NoReturn:
        raise BadFile([*self.document.problems, Problem(_line(event), "", cause)])

    def _note(self, event: yaml.Event, cause: str) -> None:
        self.document.problems.append(Problem(_line(event), "", cause))

    def _count(self, event: yaml.Event, *, values: int, characters: int, depth: int) -> None:
        """Add to the file's size, and stop if that passes a limit."""
        self.values += values
        self.characters += characters
        if self.values > MOST_VALUES:
            self._stop(event, f"A file can have at most {MOST_VALUES:,} keys and values, with its aliases written out.")
        if self.characters > LARGEST_FILE_MB << 20:
            self._stop(event, f"A file can have at most {LARGEST_FILE_MB} MB, with its aliases written out.")
        if depth > DEEPEST:
            self._stop(event, _TOO_DEEP)

    def _check(self, event: yaml.Event, path: Path) -> None:
        """Count a key or a value, and refuse a tag or a control character in it."""
        text = getattr(event, "value", "")
        self._count(event, values=1, characters=len(text), depth=len(path))
        if getattr(event, "tag", None):
            self._note(event, "Tags (!) are not read. Take it out, or put quotes round text that starts with !.")
        # An escape within double quotes can spell a character that the file itself may not hold.
        if found := _UNPRINTABLE.search(text):
            self._stop(event, _control_character(found[0]))

    def _value(self, event: yaml.Event, path: Path) -> Any:
        self.document.lines.setdefault(path, _line(event))
        if isinstance(event, yaml.AliasEvent):
            return self._repeated(event, path)
        values, characters = self.values, self.characters
        self._check(event, path)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NOTHING else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, (*path, index)) for index, item in enumerate(self._until_the_end())]
        else:
            value = self._mapping(path)
        # The name is known only once its value is whole, so no value can hold itself.
        if anchor := getattr(event, "anchor", None):
            self.anchors[anchor] = _Anchored(value, self.values - values, self.characters - characters)
        return value

    def _repeated(self, alias: yaml.AliasEvent, path: Path) -> Any:
        name = str(alias.anchor)
        if name not in self.anchors:
            self._stop(alias, f"Nothing above is marked &{shortened(name)}. Put quotes round text that starts with *.")
        value, values, characters = self.anchors[name]
        self._count(alias, values=values, characters=characters, depth=len(path) + _depth(value))
        return deepcopy(value)

    def _until_the_end(self) -> Iterator[yaml.Event]:
        """Yield the first event of each value in the list or mapping that is open."""
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, path: Path) -> dict[str, Any]:
        mapping = {}
        seen: dict[str | Decimal, int] = {}
        for event in self._until_the_end():
            self._check(event, path)
            if not isinstance(event, yaml.ScalarEvent):
                self._stop(event, "A key is plain text, and not a list, an alias or anything in braces.")
            key = event.value.strip()
            meaning = (
                Decimal(key) if re.fullmatch(r"\+?\d{1,30}(\.\d{1,30})?", key) else key
            )  # 12 and 012 are one term.
            if meaning in seen:
                self._note(event, f"{shortened(key)} is given twice. It is also on line {seen[meaning]}.")
            seen.setdefault(meaning, _line(event))
            self.document.lines[*path, key] = _line(event)
            mapping[key] = self._value(next(self.events), (*path, key))
        return mapping
