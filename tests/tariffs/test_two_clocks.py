from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError

from common.permanence import Unchangeable
from tariffs import snapshot
from tariffs.keys import Key
from tariffs.models import Price, Provision, Revision
from tests.revising import publish


def caller_id(carrier, *options):
    rows = carrier.export("export_prices", "--offering", "mo-digiline", *options)
    return [row["monthly"] for row in rows if row["element"] == "caller-id"]


def test_a_price_has_a_day_and_a_time_of_knowing(carrier):
    first = publish("mo-digiline", "2026-06-01", {"element": "caller-id", "monthly": "9.25"})
    publish("mo-digiline", "2026-06-01", {"element": "caller-id", "monthly": "9.00"})
    assert caller_id(carrier, "--on", "2026-05-31") == ["8.50"]
    assert caller_id(carrier, "--on", "2026-06-01") == ["9.00"]
    assert caller_id(carrier, "--on", "2026-06-01", "--known-at", first.published_at.isoformat()) == ["9.25"]
    assert caller_id(carrier, "--on", "2026-06-01", "--known-at", "2001-01-01") == []


def test_the_snapshot_is_kept_until_something_is_published(carrier, django_assert_num_queries):
    before = snapshot.current()
    with django_assert_num_queries(1):
        assert snapshot.current() is before
    publish("mo-digiline", "2026-06-01", {"element": "caller-id", "monthly": "9.25"})
    assert snapshot.current()["mo-digiline"].rate(Key("caller-id"), 0, date(2026, 6, 1)).monthly == Decimal("9.25")


def test_order_of_publication_survives_a_clock_that_goes_back(carrier, time_machine):
    publish("mo-digiline", "2026-06-01", {"element": "caller-id", "monthly": "9.25"})
    time_machine.move_to("2020-01-01")
    publish("mo-digiline", "2026-06-01", {"element": "caller-id", "monthly": "9.00"})
    assert caller_id(carrier, "--on", "2026-06-01") == ["9.00"]


def changed(record, **values):
    vars(record).update(values)
    return record


@pytest.mark.parametrize(
    "attempt",
    [
        lambda price: changed(price, monthly=1).save(),
        lambda price: changed(price, pk=None, variant="new").save(),
        lambda price: price.delete(),
        lambda price: Price.objects.filter(pk=price.pk).update(monthly=1),
        lambda price: Price.objects.bulk_update([changed(price, monthly=1)], ["monthly"]),
        lambda price: Price.objects.bulk_create([changed(price, pk=None, variant="new")]),
        lambda price: price.revision.prices.all().delete(),
        lambda price: Provision.objects.all().delete(),
        lambda price: changed(price.revision, effective_on=date(2020, 1, 1)).save(),
        lambda price: changed(price.revision, status="draft", published_at=None).save(),
        lambda price: price.revision.delete(),
        lambda price: Revision.objects.update(reason="Other"),
    ],
)
def test_what_is_published_cannot_change(carrier, attempt):
    with pytest.raises(Unchangeable):
        attempt(Price.objects.first())


def test_an_unknown_offering_gets_a_suggestion(carrier):
    with pytest.raises(CommandError, match="Did you mean ok-csme"):
        carrier.run("export_prices", "--offering", "ok-cmse")
