from decimal import Decimal

import pytest
from django.core.management import CommandError

from tests.desk import url


def test_an_invented_fiber_service_is_set_up_in_the_admin_and_billed(carrier, editor, approver, client):
    offering = {"code": "hi-lightpath", "name": "LightPath", "state": "HI", "time_zone": "Pacific/Honolulu"}
    elements = {"elements-TOTAL_FORMS": 2, "elements-INITIAL_FORMS": 0}
    for index, (code, name) in enumerate([("strand", "Fiber strand"), ("static-ip", "Static address")]):
        elements |= {f"elements-{index}-code": code, f"elements-{index}-name": name, f"elements-{index}-kind": "item"}
    assert editor.post("/admin/tariffs/offering/add/", offering | elements).status_code == 302

    revision = editor.draft("2025-01-01")
    editor.provision(revision, "hi-lightpath", "kind=terms", months="0, 18")
    editor.provision(revision, "hi-lightpath", "kind=price-lock", elements=["strand"])
    editor.provision(revision, "hi-lightpath", "kind=expiry", notice_days="45")
    editor.provision(revision, "hi-lightpath", "kind=requires", elements=["static-ip"], any_of=["strand"])
    editor.rates(revision, "hi-lightpath", {"strand@0": "150", "strand@18": "90"})
    editor.post(url(revision, "hi-lightpath/price/"), {"element": "static-ip", "monthly": "4.50", "usoc": "IP4"})
    editor.step(revision, "submit")
    assert "LightPath" not in client.get("/guidebook/").text
    assert client.get("/guidebook/hi-lightpath/").status_code == 404
    approver.step(revision, "approve")
    assert "Hawaii" in client.get("/guidebook/?q=ip4").text

    with pytest.raises(CommandError, match="Static address needs Fiber strand"):
        carrier.service("hi-lightpath", "static-ip")
    term = {"in_service": "2025-01-16", "term_months": 18, "bill_from": "2026-06-01"}
    carrier.service("hi-lightpath", "strand", "IP4 x2", **term)
    carrier.prices(
        [{"offering": "hi-lightpath", "element": "strand", "term": 18, "monthly": 99}], "2026-01-01", "--publish"
    )
    carrier.daily("2026-06-01")
    carrier.bill("2026-06-01")
    carrier.bill("2026-07-01")
    assert carrier.notices() == ["45-day"]
    assert carrier.invoice_totals() == [Decimal(90 + 9), Decimal(45 + 75 + 9)]
