"""Reading a workbook's cells, with its errors in sight.

calamine reads four formats, and gives an error cell or a formula with no result as if it were blank. So each format has
a module here that finds those cells, and they reach the reader as text such as `#N/A`.
"""

import io
import struct
import zlib
from collections.abc import Callable
from typing import IO
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from common.tables.problems import BadFile, Problem
from common.tables.workbooks import ods, xls, xlsb, xlsx

LARGEST_UNPACKED_MB = 100
MOST_CELLS = 3_000_000
ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"

Grid = list[list[object]]

# What zipfile raises for a damaged, encrypted or oddly packed archive, and what a damaged part may cause.
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError, IndexError, struct.error)


def grids(file: IO[bytes]) -> dict[str, Grid]:
    """Return each sheet's cells by its name, from A1 on. Raise BadFile if the workbook is damaged or too large."""
    file.seek(0)
    content = file.read()
    try:
        return _xls_grids(content) if content.startswith(XLS_MARK) else _read(_with_errors_as_text(content))
    except BaseException as error:
        # calamine is written in Rust. Its panics are not an Exception, and their class cannot be imported.
        if not isinstance(error, (CalamineError, *_DAMAGE)) and type(error).__name__ != "PanicException":
            raise
        raise BadFile([Problem(1, "", f"This is not a spreadsheet that can be read ({error}).")]) from error


def _read(content: bytes) -> dict[str, Grid]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}  # type: ignore[misc]


def _xls_grids(content: bytes) -> dict[str, Grid]:
    errors, extent = xls.find_errors(content)
    _require_small(cells=extent)
    found = _read(content)
    for sheet, row, column, text in errors:
        grid = found.setdefault(sheet, [])
        grid += [[] for _ in range(len(grid), row + 1)]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    return found


def _with_errors_as_text(content: bytes) -> bytes:
    """Return a zipped workbook in which each error cell has been rewritten as text."""
    with ZipFile(io.BytesIO(content)) as archive:
        _require_small(unpacked=sum(member.file_size for member in archive.infolist()))
        parts = {name: archive.read(name) for name in archive.namelist()}
    mend: Callable[[dict[str, bytes]], tuple[dict[str, bytes], int]] = xlsx.mend
    if "content.xml" in parts:
        mend = ods.mend
    elif any(name.lower().endswith("workbook.bin") for name in parts):
        mend = xlsb.mend
    mended, extent = mend(parts)
    _require_small(cells=extent)
    if all(parts[name] == part for name, part in mended.items()):
        return content
    copy = io.BytesIO()
    with ZipFile(copy, "w") as archive:
        for name, part in (parts | mended).items():
            archive.writestr(name, part)
    return copy.getvalue()


def _require_small(*, unpacked: int = 0, cells: int = 0) -> None:
    """Raise BadFile if a workbook is too large to read.

    It is read whole, as a grid out to its furthest cell, so a few bytes could fill the memory.
    """
    if unpacked > LARGEST_UNPACKED_MB << 20 or cells > MOST_CELLS:
        limits = f"{LARGEST_UNPACKED_MB} MB unpacked, and {MOST_CELLS:,} cells out to its furthest one"
        raise BadFile([Problem(1, "", f"A spreadsheet can have at most {limits}. Save it as CSV.")])
