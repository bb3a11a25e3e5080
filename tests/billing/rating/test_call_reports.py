"""A call report costs $0.01 for each local call (MO L.2, OK DigiLine H.2.d)."""

import pytest

from billing.rating import usage
from billing.rating.meter import Record
from tests import pure


@pytest.mark.parametrize("offering", ["mo-digiline", "ok-digiline"])
@pytest.mark.parametrize(("local_only", "cents"), [(None, 3 + 20), (False, 3 + 20 + 100)])
def test_calls_outside_the_area_count_only_under_the_earlier_reading(offering, local_only, cents):
    tariff = pure.tariff(offering)
    if local_only is not None:
        tariff = pure.with_provision(tariff, "1900-01-01", "calls-listed", local_only=local_only)
    line = pure.service(tariff, "basic-rate-interface", "usage-package/a", "detailed-call-report", "call-trace")
    day = pure.day("2026-03-05")
    records = [
        Record(1, day, "call", seconds=60, kbps=None, zone="intra", quantity=3),
        Record(2, day, "call", seconds=60, kbps=None, zone="intra", quantity=20),
        Record(3, day, "call", seconds=60, kbps=None, zone="outside", quantity=100),
        Record(4, day, "trace", seconds=0, kbps=None, zone="outside", quantity=1),
    ]
    charges, _ = usage.rate(pure.ACCOUNT, [line], {line.id: records}, pure.period("2026-03-01", "2026-04-01"))
    by_element = {charge.subject.element: charge.cents for charge in charges}
    assert by_element == {"detailed-call-report": cents, "call-trace": 800}
