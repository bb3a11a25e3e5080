import io
from datetime import date

import pytest

from common.tables import cells
from common.tables.matching import BadMatching, Matching
from common.tables.problems import BadFile, UnmatchedColumns
from common.tables.reader import Column, Table
from tests.saving import workbook

COLUMNS = [
    Column("id", cells.text(20), required=True, other_names=("call_id", "uuid")),
    Column("day", cells.day, required=True),
    Column("seconds", cells.whole(0, 9999), default=0, other_names=("billsec",), last_resorts=("duration",)),
    Column("zone", cells.one_of("near", "far"), default="near", other_names=("band",), cautious=True),
]
ROW = {"id": "a", "day": date(2026, 3, 1), "seconds": 60, "zone": "near"}


def table_of(content, **matching):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return Table(file, COLUMNS, matching=Matching(**matching))


def read(content, **matching):
    table = table_of(content, **matching)
    rows = [row.values for row in table]
    table.raise_problems()
    return rows


@pytest.mark.parametrize(
    "content",
    [
        "Call ID,day,billsec\na,2026-03-01,60",
        "id,day,duration\na,2026-03-01,60",
        "id,day,duration,billsec\na,2026-03-01,75,60",
        "uuid,id,call_id,day,billsec,seconds\nx,a,y,2026-03-01,75,60",
        workbook([["uuid", "day", "billsec", "band"]], [["id", "day", "seconds"], ["a", "2026-03-01", 60]]),
    ],
)
def test_our_name_beats_another_which_beats_a_last_resort(content):
    assert read(content) == [ROW]


def test_two_likely_columns_are_refused_until_one_is_chosen():
    content = "uuid,Call ID,day,billsec\nx,a,2026-03-01,60"
    with pytest.raises(UnmatchedColumns, match=r"column id: This could be uuid \(column 1\) or Call ID \(column 2\)"):
        read(content)
    assert read(content, columns={"id": "call id"}) == [ROW]


def test_the_notes_say_how_each_column_was_read():
    assert table_of("uuid,billsec,duration\n", fixed={"day": "3/1/2026"}).warnings == [
        "These columns were read: uuid as id and billsec as seconds.",
        "Every row was given '3/1/2026' as its day.",
        "These columns were ignored: duration.",
    ]


def test_a_cautious_column_is_only_pointed_out_in_a_file_with_our_own_names():
    ours = "id,day,seconds,band\na,2026-03-01,60,far"
    assert read(ours) == [ROW]
    assert table_of(ours).warnings[-1] == "To read band as zone, match the column or rename it."
    assert read(ours.replace("id", "uuid")) == [ROW | {"zone": "far"}]


@pytest.mark.parametrize(
    ("content", "matching"),
    [
        ("Calls\nRef;When;Len\na;1/3/2026;60", {"columns": {"id": "Ref", "day": "When", "seconds": "Len"}}),
        ("id,Ref,day,seconds\nx,a,1/3/2026,60", {"columns": {"id": "Ref"}}),
        ("id,day,seconds,zone,zon\na,1/3/2026,60,far,far", {"columns": {"zone": ""}}),
        ("id\na", {"fixed": {"day": "1/3/2026", "seconds": "60"}}),
        ("x,x,x\na,1/3/2026,60", {"columns": {"id": 1, "day": 2, "seconds": 3}}),
        ("#,day,seconds\na,1/3/2026,60", {"columns": {"id": "#"}}),
        ("60,1/3/2026,a", {"columns": {"id": 3, "day": 2, "seconds": 1}, "has_header": False}),
        ("60;1/3/2026;a;1,5,5,5", {"columns": {"id": 3, "day": 2, "seconds": 1}, "has_header": False}),
        (workbook([[60, "1/3/2026", "a"]]), {"columns": {"id": 3, "day": 2, "seconds": 1}, "has_header": False}),
    ],
)
def test_a_matching(content, matching):
    assert read(content, day_first=True, **matching) == [ROW]


@pytest.mark.parametrize(
    ("matching", "cause"),
    [
        ({"columns": {"length": "x"}}, "no column 'length'. It has id, day, seconds and zone"),
        ({"columns": {"seconds": "Len"}}, "matched to Len, which the header lacks"),
        ({"columns": {"seconds": 3}}, "the file has only 2"),
        ({"columns": {"seconds": 0}}, "the first column is 1"),
        ({"columns": {"id": ""}}, "column id: The header lacks"),
        ({"columns": {"id": "id"}, "fixed": {"id": "a"}}, "both a column and a fixed value"),
        ({"columns": {"id": "id"}, "has_header": False}, "needs a position"),
        ({"columns": {"id": 1}, "has_header": False}, "column day: The file has no header"),
        ({"fixed": {"seconds": "many"}}, "fixed value for seconds cannot be used"),
        ({"fixed": {"id": " "}}, "A value is required"),
    ],
)
def test_a_matching_that_does_not_suit_is_refused(matching, cause):
    with pytest.raises((BadFile, BadMatching), match=cause):
        read("id,day\na,2026-03-01", **matching)


def test_a_problem_names_the_column_as_the_file_does():
    with pytest.raises(BadFile, match=r"line 2, column seconds \(billsec\): 'x' is not"):
        read("id,day,billsec\na,2026-03-01,x")


def test_one_matching_overrides_another_column_by_column():
    saved = Matching({"id": "Ref", "day": "When"}, {"zone": "far"}, day_first=True)
    both = saved.overridden_by(Matching({"zone": "Band"}, {"day": "1/3/2026"}))
    assert both == Matching({"id": "Ref", "zone": "Band"}, {"day": "1/3/2026"}, day_first=True)
