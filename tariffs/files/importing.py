"""Lets an offering's file be imported as a table is: in one transaction, with a dry run and a record."""

from typing import IO, Any

from common.tables.importer import Importer
from common.tables.problems import Findings
from tariffs.files import reading
from tariffs.files.document import LARGEST_FILE_MB


class OpenedFile(Findings):
    """An offering's file, read and checked."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__()
        self.book = reading.parse(file.read((LARGEST_FILE_MB << 20) + 1))


class OfferingImporter(Importer):
    """An importer whose `load` gets an `OpenedFile`."""

    def open(self, file: IO[bytes], day_first: bool, options: dict[str, Any]) -> Findings:
        return OpenedFile(file)
