import pytest
from django.core.management import CommandError

from billing.models import UsageRecord

CALL = {"started_at": "2026-01-05 12:00", "seconds": 600}


@pytest.fixture
def line(carrier):
    carrier.offering("business-pri")
    carrier.service("business-pri", "pri")
    return carrier


@pytest.mark.parametrize(("stored", "again"), [("00123", "123"), ("123", "00123"), ("00123", "0123")])
def test_a_call_is_not_stored_twice_for_the_zeros_of_its_id(line, stored, again):
    line.usage(CALL | {"id": stored})
    with pytest.raises(CommandError, match=f"{again} looks like {stored}"):
        line.usage(CALL | {"id": again})
    assert UsageRecord.objects.count() == 1


def test_another_call_may_have_such_an_id(line):
    line.usage(CALL | {"id": "00123"})
    line.usage(CALL | {"id": "123", "started_at": "2026-01-06 12:00"})
    assert UsageRecord.objects.count() == 2


def test_twins_that_came_in_one_file_can_each_be_imported_again(line):
    line.usage(CALL | {"id": "00123"}, CALL | {"id": "123"})
    assert "already known: 1" in line.usage(CALL | {"id": "123"})
