"""Whatever the bytes, the cell or the matching, reading ends in a result or a refusal. Set EXAMPLES to try more."""

import io
import os
import random
from contextlib import suppress
from itertools import chain

import pytest

from common.tables.cells import Conventions
from common.tables.glance import glance
from common.tables.matching import BadMatching, Matching, read_pairs, read_place
from common.tables.placing import Placing
from common.tables.problems import BadFile
from common.tables.reader import Table
from config.import_kinds import KINDS
from tests.common.tables.books import BOOKS, unzipped, zipped
from tests.common.tables.test_workbooks import COLUMNS

EXAMPLES = int(os.environ.get("EXAMPLES", "100"))
PIECES = [
    *"0123456789" * 2,
    *"-+.,:;/()$%#'\"=*_ \t\r\n\x00\xa0\ufeffeETZ²٣İß",
    *("00", "12", "31", "60", "9" * 30, "9" * 5000, "1e9", "1E+99", "E-99", "NaN", "inf", "#N/A", "default", "mon"),
    *(
        "2026-03-01",
        "0001-01-01",
        "9999-12-31",
        "2/30/26",
        "46082",
        "March",
        " 23:59",
        ":59",
        " PM",
        "+23:59",
        "-05:00",
    ),
    *(" months", " years", "405-555-0101", "a@example.com", "30/6", "W01"),
]


def cell(chance):
    return "".join(chance.choices(PIECES, k=chance.randint(0, 4)))


def damaged(content, chance):
    """Return the bytes with a few changed, dropped, repeated or put in."""
    content = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 5])):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 1, 1, 4, 40])
        same_length = chance.randbytes(end - start)
        other = content[start:end] * 2, b"", cell(chance).encode(), b"\xff" * (end - start)
        content[start:end] = chance.choice([same_length, same_length, *other])
    return bytes(content)


def require_clear(refusal):
    assert refusal.problems
    assert all(problem.line > 0 and problem.cause for problem in refusal.problems)


def read(content, columns, matching):
    """Read a file as the upload page does, and return whether it was sound."""
    with suppress(BadFile):
        header, rows = glance(io.BytesIO(content), columns, matching)
        assert all(len(row) == len(header.cells) for row in rows)
        Placing(header, columns, matching)
    try:
        table = Table(io.BytesIO(content), columns, matching=matching)
        assert all(len(row.values) == len(columns) for row in table if row.sound)
        table.last_lines(columns[0].name)
        table.raise_problems()
    except BadFile as refusal:
        require_clear(refusal)
        return False
    except BadMatching:
        return False
    return True


@pytest.mark.parametrize("kind", KINDS)
def test_any_cell(kind):
    chance = random.Random(kind)
    causes = set()
    for column in chain.from_iterable(KINDS[kind]):
        for _ in range(EXAMPLES * 2):
            text = cell(chance)
            try:
                column.read(text, Conventions(chance.random() < 0.5, chance.choice([".", ",", None])))
            except ValueError as error:
                causes.add(str(error))
    # Ours are sentences. Python's own, which would puzzle a clerk, have no full stop.
    assert causes
    assert [cause[:200] for cause in causes if not cause.endswith((".", "?"))] == []


def test_any_text_file_and_matching():
    chance = random.Random(1)
    columns = KINDS["payments"][0]
    names = [column.name for column in columns]
    text = 'account,Ref No,date,amount,Status\nA1,"P,1",2026-03-01,10.50,paid\nA2,P2,3/2/2026,"1,000",failed\n'
    outcomes = set()
    for _ in range(EXAMPLES * 3):
        content = text.replace(",", chance.choice(",,,;\t|")).encode(chance.choice(["utf-8", "utf-8", "utf-16"]))
        matching = Matching()
        if chance.random() < 0.5:
            places = ["", "#0", "#2", "#9", "ref no", cell(chance)]
            with suppress(BadMatching):
                pairs = read_pairs(f"{chance.choice([*names, cell(chance)])}={chance.choice(places)}" for _ in "ab")
                fixed = {name: cell(chance) for name in chance.sample(names, chance.randint(0, 1))}
                chosen = {name: read_place(place) for name, place in pairs.items()}
                matching = Matching(chosen, fixed, chance.random() < 0.5, chance.random() < 0.8)
        outcomes.add(read(damaged(content, chance), columns, matching))
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", BOOKS)
def test_any_damaged_workbook(kind):
    chance = random.Random(kind)
    for _ in range(EXAMPLES // 2):
        if kind == "xls" or chance.random() < 0.2:
            content = damaged(BOOKS[kind], chance)
        else:
            parts = unzipped(BOOKS[kind])
            name = chance.choice(
                [name for name in parts if any(map(name.count, ("sheet", "book", "Strings", "content")))]
            )
            content = zipped(parts | {name: damaged(parts[name], chance)})
        read(content, COLUMNS, Matching())
