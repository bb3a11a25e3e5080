"""The made-up offerings in tariffs/examples/. None is loaded unless someone asks for it."""

from pathlib import Path

from common.errors import Refused
from common.words import listed, suggestion
from tariffs.files.book import OfferingFile
from tariffs.files.reading import parse

FOLDER = Path(__file__).resolve().parent.parent / "examples"


def codes() -> list[str]:
    """Return the code of every example, in alphabetical order."""
    return sorted(path.stem for path in FOLDER.glob("*.yaml"))


def path_of(code: str) -> Path:
    """Return an example's file, or raise `Refused`."""
    if code not in codes():
        hint = suggestion(code, codes()) or f" The examples are {listed(codes())}."
        raise Refused(f"There is no example {code!r}.{hint}")
    return FOLDER / f"{code}.yaml"


def read(code: str) -> OfferingFile:
    """Return an example's book, or raise `Refused`."""
    return parse(path_of(code).read_bytes())


def books() -> list[OfferingFile]:
    """Return every example's book."""
    return [read(code) for code in codes()]
