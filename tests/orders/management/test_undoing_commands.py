"""The commands void_order and move_order."""

import json

import pytest
from django.core.management import CommandError

from orders.models import Order
from tests.desk import staff_user


@pytest.fixture
def number(carrier, time_machine):
    """The number of an order that disconnects a $1,170 port 15 months early."""
    time_machine.move_to("2017-07-20T18:00Z")
    carrier.service("ok-csme", "connection/10m", in_service="2016-01-01", term_months=36, bill_from="2017-07-01")
    return carrier.order([{"action": "disconnect"}], "2017-07-20", effective_on="2017-10-01")["order"]


def test_a_dry_run_writes_the_same_answer_and_stores_nothing(carrier, number):
    preview = carrier.run("void_order", number, "--dry-run")
    assert (json.loads(preview)["one_time"], Order.objects.get().status) == ("-8775.00", "completed")  # 585 × 15
    boss = staff_user("boss@example.com", "Order supervisor")
    assert carrier.run("void_order", number, "--reason", "A mistake", "--user", boss.email) == preview
    record = Order.objects.get().history.latest("history_id")
    assert (record.status, record.history_user) == ("voided", boss)
    assert record.history_change_reason.startswith("Voided: A mistake")


def test_a_dearer_date_needs_agreement(carrier, number):
    with pytest.raises(CommandError, match="--agreed-by"):
        carrier.run("move_order", number, "2017-09-01", "--reason", "Sooner")
    carrier.run("move_order", number, "2017-09-01", "--reason", "Sooner", "--agreed-by", "Sam Example")
    assert (str(Order.objects.get().effective_on), Order.objects.get().signed_by) == ("2017-09-01", "Sam Example")


def test_what_is_refused(carrier, number):
    staff_user("desk@example.com", "Order desk")
    for words, message in [
        ([number], "Say why"),
        ([number, "--reason", " "], "Say why"),
        ([10**30, "--dry-run"], "There is no order"),
        ([number, "--reason", "A mistake", "--user", "desk@example.com"], "may not void"),
    ]:
        with pytest.raises(CommandError, match=message):
            carrier.run("void_order", *words)
