import io
import struct

import pytest

from common.tables import cells
from common.tables.problems import BadFile
from common.tables.reader import Column, Table
from tests.common.tables.books import BOOKS, FORMULAS, edited, xlsb
from tests.saving import workbook

COLUMNS = [Column("name", cells.text(20)), Column("quantity", cells.whole(0, 9), default=1)]


def read(content, columns=COLUMNS):
    """Return the sound rows, and each problem's line, column and cause."""
    table = Table(io.BytesIO(content), columns)
    rows = [tuple(row.values.values()) for row in table if row.sound]
    return rows, [(problem.line, problem.column, problem.cause) for problem in sorted(table.problems)]


@pytest.mark.parametrize("kind", BOOKS)
def test_an_error_is_refused_wherever_it_is_read_and_other_results_stand(kind):
    rows, problems = read(BOOKS[kind])
    assert rows == [("Good", 2), ("Empty", 1), ("Zero", 0)]
    assert [(line, column, cause.split()[0]) for line, column, cause in problems] == [
        (3, "name", "#N/A"),
        (3, "quantity", "#DIV/0!"),
        (6, "quantity", "#VALUE!"),
    ]


@pytest.mark.parametrize(
    "replacements",
    [
        [],
        [(b"</f>", b"</f><v>0</v>")],  # As XlsxWriter saves a formula.
        [(b'<c r="B2">', b"<c t='str' r='B2'>"), (b"1+1</f><v />", b"1+1</f>")],
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(replacements):
    rows, [(line, column, cause)] = read(edited(workbook([FORMULAS[0], FORMULAS[1]]), *replacements))
    assert (rows, line, column) == ([], 2, "quantity")
    assert "formula with no stored result" in cause


@pytest.mark.parametrize(
    "cell",
    [
        b'<c r="B2" t="e"/>',
        b'<c t="e" r="B2"><v>#SPILL!</v></c>',
        b'<c t="e"><v>#A-NEW-ONE</v></c>',
        b'<x:c r="B2" t="e" xmlns:x="main"><x:v>#REF!</x:v></x:c>',
    ],
)
def test_however_xlsx_writes_an_error(cell):
    _, [problem] = read(edited(workbook([FORMULAS[0], ["A", 7]]), (b'<c r="B2" t="n"><v>7</v></c>', cell)))
    assert problem[:2] == (2, "quantity")
    assert "is a spreadsheet's error" in problem[2]


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        (b"/>", "no stored result"),
        (b' office:value-type="float" office:value="0"><text:p>Err:502</text:p></table:table-cell>', "Err:502 is"),
    ],
)
def test_however_ods_writes_an_error(ending, cause):
    saved = b' office:value-type="float" office:value="2" calcext:value-type="float">'
    saved += b"<text:p>2</text:p></table:table-cell>"
    _, [problem, *_] = read(edited(BOOKS["ods"], (saved, ending)))
    assert problem[:2] == (2, "quantity")
    assert cause in problem[2]


@pytest.mark.parametrize("text", ["#N/A", "#n/a", "#REF!", "#NAME?", "#¡VALOR!", "#NV", "Err:502", "########"])
def test_an_error_that_was_saved_as_text_is_refused_too(text):
    rows, [problem] = read(f"name\n{text}\n#1 Pizza!\nN/A".encode())
    assert problem[:2] == (2, "name")
    assert rows == [("#1 Pizza!", 1), ("N/A", 1)]


def test_a_code_that_has_lost_its_last_digits_is_refused():
    columns = [Column("account", cells.code), Column("reference", cells.reference)]
    content = workbook([["account", "reference"], [123456789012345] * 2, [1234567890123456789] * 2])
    rows, problems = read(content, columns)
    assert rows == [("123456789012345", "123456789012345")]
    assert ["has shortened" in cause for _, _, cause in problems] == [True, True]


@pytest.mark.parametrize(
    "content",
    [
        edited(workbook([["name"], [7]]), (b'<c r="A2" t="n">', b'<c t="n" r="XFD1048576">')),
        edited(BOOKS["ods"], (b"<table:table-row ", b'<table:table-row table:number-rows-repeated="900000" ')),
        edited(xlsb([["name"]]), (b"\x00\x11" + bytes(4), b"\x00\x11\xff\xff\xff\x00")),
    ],
    ids=["xlsx", "ods", "xlsb"],
)
def test_a_small_file_cannot_fill_the_memory(content):
    with pytest.raises(BadFile, match="can have at most"):
        read(content)


def test_a_damaged_xls_is_not_read_for_ever():
    chain = struct.pack("<4i", 1, 2, 3, 4)
    with pytest.raises(BadFile, match="run in a circle"):
        read(BOOKS["xls"].replace(chain, struct.pack("<4i", 1, 2, 3, 0), 1))
