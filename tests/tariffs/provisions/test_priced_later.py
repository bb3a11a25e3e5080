"""Charges that the guidebooks only point to: the EAS additive (MO L.2, OK DigiLine H.2.c) and Arkansas's J.1."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError

from orders.eligibility import Customer
from orders.forms import LineForm
from orders.forms.order_options import OrderOptions
from orders.models import Service
from tariffs import snapshot
from tests.desk import member, signed_in, url, with_token
from tests.revising import publish

ITEMS = ("basic-rate-interface", "flat-b-channel", "eas-additive")
ENDED = {"code": "eas-priced-later", "kind": "priced-later", "parameters": {"elements": ["eas-additive"]}}


@pytest.mark.parametrize(("offering", "monthly"), [("mo-digiline", 1575 + 334), ("ok-digiline", 3190 + 678)])
def test_it_adds_nothing_until_the_day_it_is_priced(carrier, offering, monthly):
    carrier.service(offering, *ITEMS)
    assert carrier.remarks == ""
    carrier.bill("2026-02-01")
    carrier.prices([{"offering": offering, "element": "eas-additive", "monthly": "3.00"}], "2026-02-16", "--publish")
    carrier.bill("2026-03-01")
    billed = [carrier.net(f"2026-0{month}-01")["recurring"] for month in (1, 2, 3)]
    assert billed == [monthly, monthly + Decimal("1.50"), monthly + 3]  # 3.00 * 15/30 in February


def test_the_customer_sees_it_beside_a_total_without_it(carrier):
    carrier.service("mo-digiline", *ITEMS)
    user = member()
    page = signed_in(user).get(f"/contracts/{Service.objects.get().pk}/").text
    assert "Not charged until it has a published price" in page
    assert "$1,909.00" in page  # 1575 + 334
    service = with_token(user).get("/api/v1/services/S1/").json()
    assert (service["monthly"], service["items"][-1]["element"]) == ("1909.00", "eas-additive")


def test_the_order_form_offers_it(carrier):
    catalog = snapshot.current()
    options = OrderOptions(
        catalog, Customer(1, "business", frozenset(), cycle_day=1, in_arrears=False), date(2026, 1, 1), by_staff=False
    )
    assert "item:eas-additive" in LineForm(None, options, "install", catalog["mo-digiline"], None).fields


def test_without_the_provision_it_cannot_be_held(carrier):
    publish("mo-digiline", "2025-01-01", provisions=[ENDED | {"discontinued": True}])
    with pytest.raises(CommandError, match="no published price"):
        carrier.service("mo-digiline", *ITEMS)


def test_a_review_warns_only_if_the_provision_goes(carrier, editor):
    carrier.service("mo-digiline", *ITEMS)
    carrier.prices(
        [{"offering": "mo-digiline", "element": "eas-additive", "monthly": "3.00"}], "2026-02-01", "--publish"
    )
    revision = editor.draft()
    element = snapshot.current()["mo-digiline"].elements["eas-additive"]
    revision.prices.create(element_id=element.id, discontinued=True)
    assert "left without a price" not in editor.get(url(revision)).text
    revision.provisions.create(offering=Service.objects.get().offering, discontinued=True, **ENDED)
    assert "left without a price" in editor.get(url(revision)).text


@pytest.mark.parametrize(
    ("offering", "link"), [("ar-selectdata", "port-control-link"), ("ar-selectvideo", "control-link/option-1")]
)
def test_arkansas_quotes_leave_out_outage_credits(carrier, offering, link):
    answer = carrier.order([{"action": "install", "offering": offering, "items": [link]}], "2012-03-01")
    assert "Credits for outages. (J.1)" in answer["not_included"]
