"""One small table in each workbook format. Those in `workbooks/` were calculated and saved by LibreOffice."""

import io
import struct
from pathlib import Path
from zipfile import ZipFile

FORMULAS = [
    ["name", "quantity", "checked"],
    ["Good", "=1+1", "=NA()"],
    ["=NA()", "=1/0"],
    ["Empty", '=IF(1>0,"",1)'],
    ["Zero", "=1-1"],
    ["Last", '="a"+1'],
    [None, None, "=NA()"],
]


def zipped(parts):
    file = io.BytesIO()
    with ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()


def unzipped(content):
    with ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(content, *replacements):
    """Return a zipped workbook with each pair's first bytes replaced by its second."""
    parts = unzipped(content)
    for old, new in replacements:
        assert any(old in part for part in parts.values()), old
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return zipped(parts)


def _record(kind, body=b""):
    return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(body)]) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(rows):
    """Return an XLSB workbook. A cell given as one byte is that error, and as more is a formula that gave it."""
    sheet = _record(129) + _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 2)) + _record(145)
    for number, row in enumerate(rows):
        sheet += _record(0, struct.pack("<I13x", number))
        for column, cell in enumerate(row):
            head = struct.pack("<II", column, 0)
            if isinstance(cell, bytes):
                sheet += _record(3 if len(cell) == 1 else 11, head + cell)
            elif isinstance(cell, str):
                sheet += _record(6, head + _wide(cell))
            elif cell is not None:
                sheet += _record(5, head + struct.pack("<d", cell))
    listing = _record(156, struct.pack("<II", 0, 1) + _wide("rId1") + _wide("Sheet"))
    relation = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    return zipped(
        {
            "_rels/.rels": relation.format(f"{types}/officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": _record(131) + _record(143) + listing + _record(144) + _record(132),
            "xl/_rels/workbook.bin.rels": relation.format(f"{types}/worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + _record(146) + _record(130),
        }
    )


BOOKS = {path.suffix[1:]: path.read_bytes() for path in sorted(Path(__file__).with_name("workbooks").iterdir())}
BOOKS["xlsb"] = xlsb(
    [
        FORMULAS[0],
        ["Good", 2, b"\x2a"],
        [b"\x2a", b"\x07" + bytes(10)],
        ["Empty", ""],
        ["Zero", 0],
        ["Last", b"\x0f"],
        [None, None, b"\x2a"],
    ]
)
