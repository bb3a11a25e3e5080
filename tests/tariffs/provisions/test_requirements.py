"""Each requirement of the bundled offerings, just met and just broken."""

from datetime import date

import pytest

from tariffs import snapshot
from tariffs.keys import Key
from tests.carrier import item

BRI = "basic-rate-interface"
LOOP = "loop-arrangement, channel-termination/did, transport/group-1"
CASES = [
    # offering, a valid service, what is added to it or replaces a part, the provision that this breaks
    ("ok-selectdata", "port-control-link, port-communication-link", "port-control-link x0", "control-link"),
    ("ar-selectdata", "port-control-link x2, link-extension x2", "link-extension", "link-extensions"),
    ("ar-selectdata", "port-control-link, loop-protection", "loop-protection x2", "loop-protections"),
    ("ok-selectvideo", "control-link/option-1, calling-line-id", "calling-line-id x2", "calling-line-ids"),
    ("ok-selectvideo", "control-link/option-3", "communication-link/option-1", "one-payment-option"),
    ("ok-selectvideo", "control-link/option-2, usage-package/a", "usage-package/b", "one-package"),
    ("ar-selectvideo", "control-link/option-2, usage-package/a", "usage-package/a x0", "one-package"),
    ("ar-selectvideo", "control-link/option-1", "usage-package/a", "package-needs-option-2"),
    ("ar-selectvideo", "control-link/option-1", "calling-line-id/emg", "institution-features"),
    ("ok-digiline", f"{BRI}, flat-b-channel", f"{BRI} x2", "one-interface"),
    ("ok-digiline", f"{BRI}, packet-b-channel", "packet-b-channel x0", "network-rate-element"),
    ("ok-digiline", f"{BRI}, flat-b-channel, packet-b-channel", "flat-b-channel x2", "two-b-channels"),
    ("ok-digiline", f"{BRI}, usage-package/a", "usage-package/b", "one-package"),
    ("mo-digiline", f"{BRI}, usage-package/a", "flat-b-channel", "flat-or-measured"),
    ("mo-digiline", f"{BRI}, flat-b-channel, caller-id, call-pickup", "caller-id x2", "features-per-channel"),
    ("mo-digiline", f"{BRI}, usage-package/a, packet-b-channel, caller-id x2", "caller-id x3", "features-per-channel"),
    ("mo-digiline", f"{BRI}, flat-b-channel", "detailed-call-report", "call-report"),
    ("mo-digiline", f"{BRI}, flat-b-channel, cach-ekts, delayed-ringing", "cach-ekts x0", "delayed-ringing"),
    ("tx-digiline", f"{BRI}, flat-two-b-channels, caller-id x2", "packet-b-channel", "two-b-channels"),
    ("tx-digiline", f"{BRI}, flat-b-channel, delayed-ringing", "six-way-conference", "ekts-features"),
    ("tx-digiline", f"{BRI}, flat-b-channel", "ems-b-channel/tier-1", "ems-replaces-flat"),
    ("tx-digiline", f"{BRI}, ems-b-channel/tier-1", "eacs-additive/odessa", "eacs-on-flat"),
    ("tx-digiline", f"{BRI}, ems-b-channel/tier-1", "call-transfer-disconnect", "transfer-disconnect"),
    (
        "tx-digiline",
        f"{BRI}, flat-b-channel x2, eacs-additive/alvin, call-transfer-disconnect",
        "eacs-additive/midland",
        "transfer-disconnect",
    ),
    ("tx-digiline", f"{BRI}, flat-b-channel", "priority-calling", "plexar-features"),
    ("tx-digiline", f"{BRI}, flat-b-channel", "closed-user-group", "packet-options"),
    ("tx-digiline", f"{BRI}, packet-b-channel, packet-package-2", "packet-package-1", "packet-package-1"),
    ("tx-digiline", f"{BRI}, flat-b-channel, packet-on-demand", "packet-on-demand x2", "on-demand-packet"),
    ("tx-digiline", f"{BRI}, packet-d-channel", "usage-package/a", "package-needs-plan"),
    ("tx-digiline", "occasional-interface, usage-package/c", "packet-b-channel", "occasional-without-packet"),
    ("ok-digital-loop", f"{LOOP}, line-termination/hotel", "transport/group-1 x0", "transport"),
    (
        "ok-digital-loop",
        f"{LOOP}, line-termination/hotel x24",
        "line-termination/inbound",
        "line-terminations-per-loop",
    ),
    ("ok-supertrunk", "port, loop-arrangement, switch-use/did x24", "switch-use/non-did", "channels-per-port"),
    ("ok-supertrunk", "port, loop-arrangement, switch-use/did", "loop-arrangement x0", "loop-arrangement"),
    ("ok-access-advantage", "transport x2, voice-line x48", "voice-line x49", "lines-per-transport"),
    ("ok-access-advantage", "transport, voice-line", "options-credit/transport", "package-option"),
    ("ok-access-advantage", "transport, caller-id", "options-credit/transport", "package-voice-line"),
    ("ok-csme", "connection/100m, evc x8", "evc x9", "evcs-per-connection"),
    ("ok-csme", "connection/1g, evc x64", "evc x65", "evcs-per-connection"),
    ("ok-csme", "connection/10m, subsequent-connection/10m, mac-block x2", "mac-block x3", "mac-blocks"),
    ("ok-csme", "connection/1g, ico-trunk/1g, ico-trunk-mileage/1g/10-25", "ico-trunk/1g x0", "ico-mileage-1g"),
    ("ok-intellinumber", "number, trade-area", "trade-area x0", "trade-area"),
    ("ok-intellinumber", "number, trade-area, date-routing, allocation-routing", "date-routing x0", "allocation"),
]


def unmet(offering, items, months=36):
    holding = {Key(each["element"], each["variant"]): each["quantity"] for each in map(item, items.split(", "))}
    held = {key: quantity for key, quantity in holding.items() if quantity}
    return [rule.code for rule in snapshot.current()[offering].unmet(held, months, date(2026, 1, 1))]


@pytest.mark.parametrize(("offering", "valid", "change", "broken"), CASES)
def test_requirement(carrier, offering, valid, change, broken):
    assert unmet(offering, valid) == []
    assert unmet(offering, f"{valid}, {change}") == [broken]


def test_package_credits_need_36_months(carrier):
    package = "transport, voice-line, caller-id, options-credit/transport"
    assert unmet("ok-access-advantage", package, 36) == []
    assert unmet("ok-access-advantage", package, 24) == ["package-term"]
