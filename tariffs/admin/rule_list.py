"""The list from which a rule is added: each kind's name, what it does, and an example of its sentence."""

import inspect
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from tariffs.bundle import files
from tariffs.files import examples
from tariffs.keys import Key
from tariffs.provisions import KINDS

# For the kinds that no offering's file uses.
_OTHER_EXAMPLES = {"exit-limit": "On a term, the charges for leaving early come to at most $5,000.00 in all."}


class Entry(NamedTuple):
    kind: str
    topic: str
    title: str
    does: str
    example: str


@dataclass(frozen=True)
class _BookNames:
    """Gives a rule's sentence the names that an offering's file has."""

    book: files.Guidebook

    @property
    def name(self) -> str:
        return self.book.name

    def label(self, selector: str) -> str:
        code, variant = Key.parse(selector)
        element = self.book.elements[code]
        return f"{element.name} ({element.variants.get(variant, variant)})" if variant else element.name


@cache
def entries() -> dict[str, Entry]:
    """Return an entry for every kind, in order of topic.

    Within a topic, the kinds that the example offerings use come first, as the likeliest to be wanted.
    A kind's example is its shortest sentence in the example offerings or, failing that, in the bundled ones.
    """
    in_examples = _shortest_sentences(list(examples.books()))
    sentences = _OTHER_EXAMPLES | _shortest_sentences(files.read()) | in_examples
    topics = [kind.topic for kind in KINDS.values()]
    found = {}
    for kind in sorted(KINDS.values(), key=lambda kind: (topics.index(kind.topic), kind.kind not in in_examples)):
        does = " ".join((inspect.getdoc(kind) or "").split())
        found[kind.kind] = Entry(kind.kind, kind.topic, kind.title, does, sentences.get(kind.kind, ""))
    return found


def _shortest_sentences(books: list[files.Guidebook]) -> dict[str, str]:
    found: dict[str, list[str]] = {}
    for book in books:
        for provisions in (book.provisions, *(later.provisions for later in book.revisions)):
            for rule in provisions.values():
                found.setdefault(rule.kind, []).append(rule.sentence(_BookNames(book)))
    return {kind: min(sentences, key=len) for kind, sentences in found.items()}
