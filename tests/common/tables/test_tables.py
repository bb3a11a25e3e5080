import io
from datetime import date, datetime
from decimal import Decimal

import pytest

from common.tables import cells
from common.tables.problems import BadFile
from common.tables.reader import Column, Table
from common.tables.writer import csv_text
from tests.saving import workbook

COLUMNS = [
    Column("name", cells.text(20), required=True),
    Column("signed_on", cells.day),
    Column("price", cells.amount),
    Column("quantity", cells.whole(1, 9999), default=1),
]
CLEAN = "name,signed_on,price,quantity\nCafé,2026-03-01,1165.50,2\n"
ROW = {"name": "Café", "signed_on": date(2026, 3, 1), "price": Decimal("1165.50"), "quantity": 2}


def read(content, **options):
    table = Table(io.BytesIO(content.encode() if isinstance(content, str) else content), COLUMNS, **options)
    rows = [row.values for row in table]
    table.raise_problems()
    return rows


def problems(content):
    with pytest.raises(BadFile) as caught:
        read(content)
    return [(problem.line, problem.column, problem.cause) for problem in caught.value.problems]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(CLEAN.replace(",", delimiter) for delimiter in ";\t|"),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n,,,\n")),
        CLEAN.replace("1165.50", "1.1655E+03"),
        "Customers, March\n\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        ' Quantity , PRICE,Notes,Signed On,Name\n2.0,"$1,165.50",x,3/1/2026, Café \n',
        CLEAN.replace("é", "e\u0301"),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(content):
    assert read(content) == [ROW]


@pytest.mark.parametrize("day", [date(2026, 3, 1), datetime.fromisoformat("2026-03-01"), 46082, "3/1/2026"])
def test_a_spreadsheet(day):
    assert read(workbook([["Read me"]], [["Title"], [], list(ROW), ["Café", day, 1165.5, 2]])) == [ROW]


def test_rows_on_two_sheets_are_refused_and_not_half_read():
    assert "Put the rows on one" in problems(workbook([list(ROW), ["A"]], [list(ROW), ["B"]]))[0][2]


@pytest.mark.parametrize(
    "text", ["3/1/2026", "03/01/26", "March 1, 2026", "Mar 1st 2026", "1-Mar-26", "20260301", "2026-03-01 00:00:00"]
)
def test_dates(text):
    assert read(f'name,signed_on\nx,"{text}"')[0]["signed_on"] == date(2026, 3, 1)


def test_day_first_dates_are_refused_until_the_option_is_given():
    content = "name,signed_on\nx,1/3/2026\ny,25/3/2026"
    assert "day first" in problems(content)[0][2]
    assert [row["signed_on"] for row in read(content, day_first=True)] == [date(2026, 3, 1), date(2026, 3, 25)]


@pytest.mark.parametrize(
    ("rows", "prices"),
    [
        ("x;45,50\ny;1.165", ["45.50", "1165"]),
        ("x;45.50\ny;1.165", ["45.50", "1.165"]),
        ("x;1.165,00\ny;(50,00)", ["1165", "-50"]),
        ("x;$1,165.00\ny;-$50", ["1165", "-50"]),
        ("x;0,045\ny;1,035", ["0.045", "1.035"]),
    ],
)
def test_a_semicolon_file_shows_its_decimal_mark(rows, prices):
    assert [row["price"] for row in read(f"name;price\n{rows}")] == [Decimal(price) for price in prices]


@pytest.mark.parametrize(
    ("content", "line", "column", "cause"),
    [
        ("name;price\nx;1,165", 2, "price", "could be 1.165 or 1165"),
        ('name,price\nx,"45,50"', 2, "price", "not a number"),
        ("name,price\nx,NaN", 2, "price", "not a number"),
        ("name,price\nx,0.1234567", 2, "price", "six decimal places"),
        ("name,price\nx,1,165.00", 2, "", "3 cells for 2 columns"),
        ("name,signed_on\nx,2026-02-30", 2, "signed_on", "not a day in the calendar"),
        ("name,quantiy\nx,3", 1, "quantiy", "Did you mean quantity"),
        ("name,price,Price\nx,1,2", 1, "price", "twice"),
        ("price\n1", 1, "name", "lacks this column"),
        ('name,price\nx,1\n"y,2\nz,3', 3, "", "stray quote"),
        ("name\n北京大学".encode("gbk"), 2, "", "Save it as UTF-8"),
        ("name\nCafé\n".encode() + b"Caf\xe9", 2, "", "mixes encodings"),
        ("name\n\x1b[32mx", 2, "name", "control character"),
        ("", 1, "", "No header row"),
        ('Who,Owes\n"Pizza, Inc.",1', 1, "", "No header row"),
        ('Who;Owes\n"Pizza; Inc.";1', 1, "", "No header row"),
        ('price,"name"s\n1,x', 1, "", "stray quote"),
        (b"PK\x03\x04 broken", 1, "", "not a spreadsheet"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(content, line, column, cause):
    [problem] = problems(content)
    assert problem[:2] == (line, column)
    assert cause in problem[2]


def test_every_problem_is_reported_on_the_line_where_its_row_starts():
    content = 'name,price,quantity\n"two\nlines",x,0\n\n,1,1.5\n'
    assert [problem[:2] for problem in problems(content)] == [
        (2, "price"),
        (2, "quantity"),
        (5, "name"),
        (5, "quantity"),
    ]


def test_an_export_defuses_formulas_keeps_numbers_and_reads_back():
    text = "".join(csv_text(["name", "price"], [["=SUM(A1)", Decimal("-50")]]))
    assert text == "name,price\n'=SUM(A1),-50.00\n"
    assert read(text)[0]["name"] == "=SUM(A1)"


def test_a_telephone_number_that_was_saved_as_a_number_is_read_only_if_it_is_whole():
    written = "4055550101.0; 4.055550102E+09; 1.4055550103E+10"
    assert cells.telephone_numbers(written, cells.Conventions()) == ("4055550101", "4055550102", "4055550103")
    with pytest.raises(ValueError, match="not a telephone number"):
        cells.telephone_number("4.05555E+09", cells.Conventions())
