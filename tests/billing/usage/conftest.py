import pytest

from tests.billing.usage.switch_files import OURS, ROUTED


@pytest.fixture
def lines(carrier):
    """S1 pays $0.045 a minute for the local calls that it makes, and S2 $0.08 for each call that it receives."""
    video = {"offering": "ok-selectvideo", "items": ["control-link/option-1"], "numbers": OURS}
    routed = {"offering": "ok-intellinumber", "items": ["number", "trade-area"], "service": "S2", "numbers": ROUTED}
    carrier.services([video, routed], "2026-01-01")
    return carrier
