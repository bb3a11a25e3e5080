"""Each requirement of the bundled offerings, just met and just broken."""

from datetime import date

import pytest
from django.core.management import CommandError

from tariffs import snapshot
from tariffs.keys import Key
from tests.carrier import item

BRI = "basic-rate-interface"
LOOP = "loop-arrangement, channel-termination/did x24, transport/group-1 x24"
TWO_LINES = "loop-arrangement, line-termination/hotel, line-termination/inbound"
LINKS = "port-control-link, port-communication-link x2"
EXTENDED = f"{BRI}, flat-b-channel x2, link-extension-equipment, link-extension-facility"
CASES = [
    # offering, a valid service, what is added to it or replaces a part, the provisions that this breaks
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
    ("mo-digiline", f"{BRI}, flat-b-channel", "detailed-call-report", "call-report"),
    ("mo-digiline", f"{BRI}, flat-b-channel, cach-ekts, delayed-ringing", "cach-ekts x0", "delayed-ringing"),
    ("tx-digiline", f"{BRI}, flat-two-b-channels, caller-id", "packet-b-channel", "two-b-channels"),
    ("tx-digiline", f"{BRI}, flat-b-channel, delayed-ringing", "six-way-conference", "ekts-features"),
    ("tx-digiline", f"{BRI}, flat-b-channel", "ems-b-channel/tier-1", "ems-replaces-flat"),
    ("tx-digiline", f"{BRI}, ems-b-channel/tier-1", "eacs-additive/odessa", "eacs-on-flat"),
    ("tx-digiline", f"{BRI}, ems-b-channel/tier-1", "call-transfer-disconnect", "transfer-disconnect"),
    (
        "tx-digiline",
        f"{BRI}, flat-b-channel x2, eacs-additive/alvin, call-transfer-disconnect",
        "eacs-additive/alvin x0, eacs-additive/midland",
        "transfer-disconnect",
    ),
    ("tx-digiline", f"{BRI}, flat-b-channel", "priority-calling", "plexar-features"),
    ("tx-digiline", f"{BRI}, flat-b-channel", "closed-user-group", "packet-options"),
    ("tx-digiline", f"{BRI}, packet-b-channel, packet-package-2", "packet-package-1", "packet-package-1"),
    ("tx-digiline", f"{BRI}, flat-b-channel, packet-on-demand", "packet-on-demand x2", "on-demand-packet"),
    ("tx-digiline", f"{BRI}, packet-d-channel", "usage-package/a", "package-needs-plan"),
    ("tx-digiline", "occasional-interface, usage-package/c", "packet-b-channel", "occasional-without-packet"),
    ("ok-digital-loop", f"{LOOP}, line-termination/hotel", "transport/group-1 x0", "transport transport-for-each-line"),
    (
        "ok-digital-loop",
        f"{LOOP}, line-termination/hotel x24",
        "line-termination/inbound",
        "line-terminations-per-loop channel-termination-for-each-line transport-for-each-line",
    ),
    ("ok-supertrunk", "port, loop-arrangement x2, switch-use/did x24", "switch-use/non-did", "channels-per-port"),
    (
        "ok-supertrunk",
        "port, loop-arrangement, switch-use/did",
        "loop-arrangement x0",
        "loop-arrangement channels-per-loop",
    ),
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
DIGILINE_FOR_ORDERS = [
    (EXTENDED, "link-extension-equipment x2", "one-extension-equipment"),
    (EXTENDED, "link-extension-facility x2", "one-extension-facility"),
    (EXTENDED, "link-extension-equipment x0", "extension-facility"),
    (f"{EXTENDED}, link-extension-facility x0", "link-extension-equipment x2", "one-extension-equipment"),
    (f"{BRI}, flat-b-channel, caller-id, call-pickup", "caller-id x2", "features-per-channel"),
    (f"{BRI}, flat-b-channel x2, caller-id x2", "caller-id x3", "features-per-channel"),
    (f"{BRI}, flat-b-channel, packet-b-channel, caller-id", "caller-id x2", "features-per-channel"),
    (f"{BRI}, packet-b-channel x2", "caller-id", "features-per-channel"),
    (
        f"{BRI}, flat-b-channel, packet-b-channel, basic-ekts, secondary-number x9",
        "flat-b-channel x0",
        "features-per-channel",
    ),
]
FOR_ORDERS = [
    *(("mo-digiline", *case) for case in DIGILINE_FOR_ORDERS),
    *(("ok-digiline", *case) for case in DIGILINE_FOR_ORDERS),
    *(("tx-digiline", *case) for case in DIGILINE_FOR_ORDERS),
    ("mo-digiline", f"{BRI}, packet-b-channel", "secondary-number", "features-per-channel"),
    ("mo-digiline", f"{BRI}, usage-package/a, caller-id x2", "packet-b-channel", "features-per-channel"),
    ("ok-digiline", f"{BRI}, usage-package/a, packet-b-channel, caller-id", "caller-id x2", "features-per-channel"),
    ("tx-digiline", f"{BRI}, plexar-trunk, caller-id x2", "packet-b-channel", "features-per-channel"),
    ("tx-digiline", f"{BRI}, packet-d-channel", "caller-id", "features-per-channel"),
    ("tx-digiline", f"{BRI}, flat-b-channel x2, eacs-additive/odessa", "eacs-additive/midland", "eacs-one-exchange"),
    ("tx-digiline", f"{BRI}, flat-two-b-channels", "eacs-additive/odessa", "eacs-on-a-pair"),
    ("tx-digiline", f"{BRI}, flat-two-b-channels, eacs-additive/alvin x2", "eacs-additive/alvin", "eacs-on-a-pair"),
    ("ok-selectdata", f"{LINKS}, call-handling-group x3", "call-handling-group x2", "call-handling-groups"),
    ("ok-selectdata", f"{LINKS}, call-handling-group x6", "call-handling-group x4", "call-handling-groups"),
    ("ok-supertrunk", "port x2, loop-arrangement, switch-use/did x24", "switch-use/non-did", "channels-per-loop"),
    (
        "ok-digital-loop",
        f"{TWO_LINES}, channel-termination/did, channel-termination/non-did, transport/group-1 x3",
        "channel-termination/did x0",
        "channel-termination-for-each-line",
    ),
    (
        "ok-digital-loop",
        f"{TWO_LINES}, channel-termination/did x3, transport/group-1 x2",
        "transport/group-1",
        "transport-for-each-line",
    ),
]


def unmet(offering, items, months=36):
    holding = {Key(fields["element"], fields["variant"]): fields["quantity"] for fields in map(item, items.split(", "))}
    held = {key: quantity for key, quantity in holding.items() if quantity}
    return [rule.code for rule in snapshot.current()[offering].unmet(held, months, date(2026, 1, 1))]


@pytest.mark.parametrize(("offering", "valid", "change", "broken"), CASES + FOR_ORDERS)
def test_requirement(carrier, offering, valid, change, broken):
    assert unmet(offering, valid) == []
    assert unmet(offering, f"{valid}, {change}") == broken.split()


@pytest.mark.parametrize(("offering", "valid", "change", "broken"), FOR_ORDERS)
def test_a_requirement_for_orders_is_only_noted_on_import(carrier, offering, valid, change, broken):
    latest = {text.split()[0]: text for text in f"{valid}, {change}".split(", ")}
    said = carrier.service(offering, *(text for text in latest.values() if not text.endswith(" x0")))
    assert "Services added: 1" in said
    assert carrier.remarks.count("That binds only orders") == 1


def test_such_a_note_excuses_no_other_requirement(carrier):
    with pytest.raises(CommandError, match="has 1 problem"):
        carrier.service("mo-digiline", BRI, "packet-b-channel", "caller-id", "detailed-call-report")


def test_arkansas_groups_need_not_be_on_every_link(carrier):
    assert unmet("ar-selectdata", f"{LINKS}, call-handling-group") == []


def test_package_credits_need_36_months(carrier):
    package = "transport, voice-line, caller-id, options-credit/transport"
    assert unmet("ok-access-advantage", package, 36) == []
    assert unmet("ok-access-advantage", package, 24) == ["package-term"]
