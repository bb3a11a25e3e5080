"""From the bytes of an offering's file to its book, or to every problem that it has."""

from pydantic import ValidationError

from common.tables.problems import BadFile, Problem
from tariffs.files import decks, references, tidying, wording
from tariffs.files.book import OfferingFile
from tariffs.files.document import load


def parse(content: bytes) -> OfferingFile:
    """Return the book that a file holds, or raise `BadFile`. It makes no query."""
    document = load(content)
    if not isinstance(document.data, dict):
        what = "The file is empty" if document.data is None else "This is not an offering's file"
        raise BadFile([Problem(1, "", f"{what}. One is YAML, with the keys code, name, time_zone and elements.")])
    tidying.tidy(document)
    decks.read_decks(document)
    book = None
    try:
        book = OfferingFile.model_validate(document.data)
    except ValidationError as invalid:
        for error in invalid.errors(include_url=False):
            wording.complain_of(error, document)
    references.check(document)
    if document.problems or not book:
        raise BadFile(document.problems)
    book._lines = document.lines
    return book
