"""The release check must notice each kind of loss, and allow each kind of addition."""

import pytest

from tests.releases import comparing
from tests.releases.signatures import call_faults, parameters_of, python_faults

ACCOUNTS = {"account": {"1": {"id": "1", "name": "Redbud"}, "2": {"id": "2", "name": "Prairie"}}}
BLANKED = {"account": {"1": {"id": "1", "name": ""}, "2": {"id": "2", "name": "Prairie"}}}


def test_a_released_migration_is_never_edited_or_removed():
    before = {"0001.py": "a", "0002.py": "b", "0003.py": "c"}
    assert list(comparing.migration_faults(before, {"0001.py": "a", "0002.py": "B", "0004.py": "d"})) == [
        "The released migration 0002.py was edited. Add a new migration instead.",
        "The released migration 0003.py is gone.",
    ]


def test_a_lost_command_is_reported_without_its_flags():
    before = {"offered": ["command a", "command a flag --x", "command ab", "command ab flag --y"], "required": {}}
    after = {"offered": ["command ab", "command c"], "required": {}}
    assert list(comparing.interface_faults(before, after)) == ["Gone: command a", "Gone: command ab flag --y"]


def test_only_a_new_command_may_require_a_new_flag():
    before = {"offered": ["old"], "required": {}}
    after = {"offered": ["old", "old --x", "new", "new --x"], "required": {"old --x": "old", "new --x": "new"}}
    assert list(comparing.interface_faults(before, after)) == ["Newly required: old --x"]


def test_tables_may_gain_rows_and_columns():
    rows = {key: row | {"tags": ""} for key, row in ACCOUNTS["account"].items()} | {"3": {"id": "3"}}
    assert not list(comparing.table_faults(ACCOUNTS, {"account": rows, "site": {}}))


@pytest.mark.parametrize(
    ("after", "fault"),
    [
        ({}, "The table account is gone."),
        ({"account": {"1": ACCOUNTS["account"]["1"]}}, "account lost 1 of 2 rows, such as row 2."),
        ({"account": {"1": {"id": "1"}, "2": {"id": "2"}}}, "The column account.name is gone."),
        (BLANKED, "account.name changed in 1 of 2 rows. Row 1 had 'Redbud' and has ''."),
    ],
)
def test_tables_may_lose_nothing(after, fault):
    assert list(comparing.table_faults(ACCOUNTS, after)) == [fault]


def test_a_migration_may_move_only_the_data_that_it_names():
    assert not list(comparing.table_faults(ACCOUNTS, BLANKED, ["account.name"]))
    assert not list(comparing.table_faults(ACCOUNTS, {}, ["account"]))
    assert list(comparing.table_faults(ACCOUNTS, BLANKED, ["account.id"]))


@pytest.mark.parametrize(
    ("rows", "faults"),
    [
        ([{"amount": "7", "tax": "1"}, {"amount": "5", "tax": "0"}, {"amount": "5", "tax": "1"}], []),
        ([{"amount": "5"}], ["`export` lost or changed 1 of 2 rows, such as: 5"]),
        ([], ["`export` lost or changed 2 of 2 rows, such as: 5"]),
        ([{"total": "5"}, {"total": "5"}], ["`export` lost these columns: amount."]),
    ],
)
def test_an_export_keeps_every_row_even_a_repeated_one(rows, faults):
    assert list(comparing.export_faults({"export": [{"amount": "5"}] * 2}, {"export": rows})) == faults


def test_an_order_is_read_with_all_its_values():
    before = {"Order 1": {"lines": [{"term": 12}]}}
    assert not list(comparing.order_faults(before, {"Order 1": {"lines": [{"term": 12, "new": None}]}}))
    assert list(comparing.order_faults(before, {"Order 1": {"lines": [{"months": 12}]}})) == [
        "Order 1 is read differently at lines[0].term."
    ]
    assert list(comparing.order_faults(before, {})) == ["Order 1 can no longer be read."]


@pytest.mark.parametrize(
    ("old", "new", "faults"),
    [
        (lambda a, *, b: 0, lambda a=1, b=2, *, c=3: 0, []),
        (lambda a, b=1: 0, lambda *args, **options: 0, []),
        (lambda a, /: 0, lambda b: 0, []),
        (lambda a, b=1: 0, lambda a: 0, ["`b` can no longer be passed by name"]),
        (lambda a=1: 0, lambda b=1: 0, ["`a` can no longer be passed by name"]),
        (lambda a, b: 0, lambda b, a: 0, ["`a` is no longer argument 1", "`b` is no longer argument 2"]),
        (lambda a, b: 0, lambda a, *, b: 0, ["`b` is no longer argument 2"]),
        (lambda a=1: 0, lambda a: 0, ["`a` is newly required"]),
        (lambda a: 0, lambda a, *, b: 0, ["`b` is newly required"]),
        (lambda **options: 0, lambda: 0, ["the starred parameter `options` is gone"]),
    ],
)
def test_an_old_call_must_still_bind(old, new, faults):
    assert list(call_faults(parameters_of(old), parameters_of(new))) == faults


def test_a_lost_class_is_reported_without_its_members():
    before = {"app": None, "app:Bill": [], "app:Bill.total": None, "app:issue": []}
    assert list(python_faults(before, {"app": None, "app:issue": None})) == [
        "Gone: Python name app:Bill",
        "app:issue can no longer be called.",
    ]
