"""Writes one table in each of the forms that people and spreadsheets save."""

import csv
import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl


class Code(str):
    pass


class Usoc(Code):
    pass


class Months(int):
    pass


def text(rows, delimiter=",", end="\n"):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=end).writerows(rows)
    return buffer.getvalue()


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def respell(rows, kind, spell):
    return [rows[0], *([spell(cell) if isinstance(cell, kind) else cell for cell in row] for row in rows[1:])]


def dated(rows, layout):
    def spell(day):
        clock = f" {day:%I:%M:%S %p}" if isinstance(day, datetime) else ""
        return layout.format(day) + clock

    return text(respell(rows, date, spell))


def accounting(amount):
    return f"${amount:,}" if amount > 0 else f"({-amount:,})"


FORMS = {
    **{name: lambda rows, name=name: text(rows).encode(name) for name in ("utf-8-sig", "utf-16", "cp1252")},
    "semicolons": lambda rows: text(rows, ";"),
    "decimal commas": lambda rows: text(respell(rows, Decimal, lambda value: str(value).replace(".", ",")), ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "CRLF": lambda rows: text(rows, end="\r\n"),
    "CR": lambda rows: text(rows, end="\r"),
    "XLSX": lambda rows: workbook([["March export"], [], *rows]),
    "a title": lambda rows: text([["March export"], [], *rows]),
    "blank rows": lambda rows: text([padded for row in rows for padded in (row, [], [""] * len(row))]),
    "two files joined": lambda rows: "".join(f"\ufeff{text(part)}" for part in (rows[:1], rows)),
    "spaced headers": lambda rows: text([[f" {name.replace('_', ' ').title()} " for name in rows[0]], *rows[1:]]),
    "another order": lambda rows: text([row[::-1] for row in rows]),
    "an extra column": lambda rows: text([["Checked by", *rows[0]], *(["Pat", *row] for row in rows[1:])]),
    "codes in another case": lambda rows: text(respell(rows, Code, lambda code: f" {code.swapcase()} ")),
    "accounting amounts": lambda rows: text(respell(rows, Decimal, accounting)),
    "slashed dates": lambda rows: dated(rows, "{0.month}/{0.day}/{0.year}"),
    "worded dates": lambda rows: dated(rows, "{0:%B} {0.day}, {0.year}"),
    "short dates": lambda rows: dated(rows, "{0.day}-{0:%b-%y}"),
    "terms in words": lambda rows: text(respell(rows, Months, lambda n: f"{n // 12} Year" if n else "Month-to-Month")),
    "MTM": lambda rows: text(respell(rows, Months, lambda months: months or "MTM")),
    "slashed USOCs": lambda rows: text(respell(rows, Usoc, lambda usoc: f"/{usoc}/")),
}
