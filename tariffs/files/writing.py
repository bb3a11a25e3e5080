"""Writes a book as YAML that reads like the bundled files: a line to a price, and nothing that is only a default."""

import json
import re
import textwrap
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

import yaml
from pydantic import BaseModel

from tariffs.files.book import OfferingFile
from tariffs.files.decks import as_table
from tariffs.files.document import LARGEST_FILE_MB
from tariffs.provisions.base import Rule
from tariffs.provisions.metering import RateDeck

_WIDTH = 120
_ROWS = ("prices",)  # A row under one of these keys stays on one line, however long.
_RESOLVER = yaml.resolver.Resolver()


def as_yaml(book: OfferingFile, schema_url: str = "") -> str:
    """Return a book's file. With `schema_url`, its first line points an editor at the schema."""
    tables = {name: textwrap.indent(as_table(deck), "    ") for name, deck in book.decks.items()}
    while True:
        text = _file(book, tables, schema_url)
        if not tables or len(text.encode()) <= LARGEST_FILE_MB << 20:
            return text
        # A file that is too large could not be imported, so its largest deck goes by its digest alone.
        del tables[max(tables, key=lambda name: len(tables[name]))]


def _file(book: OfferingFile, tables: dict[str, str], schema_url: str) -> str:
    data = _plain(book.model_copy(update={"decks": {}}))
    names = {book.decks[name].digest: name for name in tables}
    lines = [f"# yaml-language-server: $schema={schema_url}"] if schema_url else []
    if any(isinstance(rule, RateDeck) and rule.deck and rule.deck not in names for rule in book.rules()):
        lines.append("# A rate deck is left out, and named by its digest. Import this file where that deck is stored.")
    for part in [data, *data.get("revisions", ())]:
        for rule in part.get("provisions", {}).values():
            if rule["kind"] == RateDeck.kind and rule.get("deck") in names:
                rule["deck"] = names[rule["deck"]]
    for key, value in data.items():
        if isinstance(value, dict | list):
            lines.append("")
        lines += _entry(key, value, "", in_rows=False, top=True)
    if tables:
        lines += ["", "decks:", *(f"  {_single(name)}: |\n{table.rstrip()}" for name, table in tables.items())]
    return "\n".join(lines) + "\n"


def _plain(value: Any) -> Any:
    """Return a value as dictionaries and lists, without the fields that have their default."""
    if isinstance(value, BaseModel):
        fields = {
            info.alias or name: _plain(getattr(value, name))
            for name, info in type(value).model_fields.items()
            if getattr(value, name) != info.get_default(call_default_factory=True)
        }
        if isinstance(value, Rule):
            shared = {name: fields.pop(name) for name in Rule.model_fields if name in fields}
            last = {name: shared[name] for name in ("since", "paragraph", "note") if name in shared}
            needed = {name: fields[name] for name, info in type(value).model_fields.items() if info.is_required()}
            return {"kind": value.kind, **needed, **fields, **last}
        return fields
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


def _entry(key: Any, value: Any, indent: str, *, in_rows: bool, top: bool = False) -> Iterator[str]:
    """Yield the lines of one key and its value."""
    start = f"{indent}{_single(key, in_braces=True)}:"
    if not isinstance(value, dict | list):
        yield from _text(start, value, indent)
        return
    in_rows = in_rows or key in _ROWS
    line = f"{start} {_in_line(value)}"
    if not value or (len(line) <= _WIDTH and not top and _reads_well_in_line(value, in_rows=in_rows)):
        yield line
        return
    if isinstance(value, list) and not any(isinstance(item, dict | list) for item in value):
        yield from _wrapped(start, [_in_line(item) for item in value], indent)
        return
    yield start
    if isinstance(value, dict):
        for inner_key, item in value.items():
            yield from _entry(inner_key, item, f"{indent}  ", in_rows=in_rows)
    else:
        for item in value:
            yield from _row(item, f"{indent}  ", in_rows=in_rows, top=top)


def _wrapped(start: str, items: list[str], indent: str) -> Iterator[str]:
    """Yield a list in brackets that takes several lines."""
    line = f"{start} [{items[0]}"
    for item in items[1:]:
        if len(f"{line}, {item}]") > _WIDTH:
            yield f"{line},"
            line = f"{indent}  {item}"
        else:
            line += f", {item}"
    yield f"{line}]"


def _reads_well_in_line(value: dict[Any, Any] | list[Any], *, in_rows: bool) -> bool:
    if isinstance(value, list):
        return len(value) == 1 or not any(isinstance(item, dict | list) for item in value)
    has_parts = any(isinstance(item, dict | list) for item in value.values())
    return not has_parts and "kind" not in value


def _row(item: Any, indent: str, *, in_rows: bool, top: bool) -> Iterator[str]:
    """Yield the lines of one entry of a list."""
    line = f"{indent}- {_in_line(item)}"
    if not item or not isinstance(item, dict) or in_rows or (len(line) <= _WIDTH and not top):
        yield line
        return
    lines = [line for key, value in item.items() for line in _entry(key, value, f"{indent}  ", in_rows=False)]
    yield f"{indent}- {lines[0].lstrip()}"
    yield from lines[1:]


def _text(start: str, value: Any, indent: str) -> Iterator[str]:
    """Yield a single value. Long text is folded, and text of several lines keeps them."""
    line = f"{start} {_single(value)}"
    text = _tidy(value) if isinstance(value, str) else ""
    if "\n" in text and all(part.isprintable() and part == part.rstrip() for part in text.split("\n")):
        yield f"{start} |-"
        yield from (f"{indent}  {part}" if part else "" for part in text.split("\n"))
    elif text and len(line) > _WIDTH and text.isprintable() and "  " not in text:
        yield f"{start} >-"
        inner = f"{indent}  "
        yield from textwrap.wrap(
            text, _WIDTH, initial_indent=inner, subsequent_indent=inner, break_long_words=False, break_on_hyphens=False
        )
    else:
        yield line


def _in_line(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{_single(key, in_braces=True)}: {_in_line(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_in_line, value))}]"
    return _single(value, in_braces=True)


def _tidy(text: str) -> str:
    return text.replace("\r\n", "\n").strip()


def _single(value: Any, *, in_braces: bool = False) -> str:
    """Return one value, in quotes only if YAML would otherwise read it as something else."""
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, int | date):
        return str(value)
    text = _tidy(str(value))
    special = r"^\W|: | #|:$" + (r"|[,\[\]{}?:]" if in_braces else "")
    is_text = _RESOLVER.resolve(yaml.ScalarNode, text, (True, False)) == _RESOLVER.DEFAULT_SCALAR_TAG  # type: ignore[no-untyped-call]
    if is_text and text.isprintable() and not re.search(special, text):
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=float("inf")).strip()
