"""Random but seeded order histories, for the property tests."""

from datetime import date

from common.periods import DAY

START = date(2010, 1, 1)
RANGES = {
    "ar-selectdata": (["port-control-link"], ["port-communication-link", "backup-d-channel"], [0, 12, 24]),
    "ok-selectvideo": (["control-link/option-1"], ["communication-link/option-1", "additional-number"], [0, 12, 36]),
    "mo-digiline": (["basic-rate-interface", "usage-package/a"], ["caller-id", "basic-ekts"], [0, 12, 24]),
    "tx-digiline": (["basic-rate-interface", "flat-two-b-channels"], ["caller-id", "call-trace"], [0, 12]),
    "ok-access-advantage": (["transport"], ["voice-line"], [0, 12, 24]),
    "ok-csme": (["connection/10m"], ["repeater", "evc"], [36]),
}


def random_orders(chance, count):
    """Each is (lines, date, body). Some will be refused, which is part of the test."""
    day, services, sold = START, {}, set()
    for number in range(count):
        day += chance.choice([0, 1, 9, 20, 45]) * DAY
        if len(services) < 2 or chance.random() < 0.15:
            offering = chance.choice(sorted(RANGES))
            items, _, terms = RANGES[offering]
            services[f"S{number}"] = offering
            line = {"action": "install", "service": f"S{number}", "offering": offering, "items": items}
            body = {"defer_months": 12} if chance.random() < 0.3 else {}
            yield [line | {"term_months": chance.choice(terms)}], day, body | {"account": "A1"}
            continue
        service = chance.choice(sorted(services))
        _, extras, terms = RANGES[services[service]]
        change = {"action": "change", "items": [f"{chance.choice(extras)} x{chance.randrange(3)}"]}
        line = chance.choice(
            [
                *[change] * 5,
                {"action": "change", "items": ["usage-package/a x0", "usage-package/b"]},
                {"action": "renew", "term_months": chance.choice(terms)},
                {"action": "convert", "term_months": chance.choice(terms)},
                {"action": "move", "site": {"name": f"Site {number}"}, "same_office": chance.random() < 0.5},
                {"action": "transfer", "to_account": "A2"},
                {"action": "payoff"},
                {"action": "disconnect"},
            ]
        )
        yield [line | {"service": service}], day, {"account": "A2" if service in sold else "A1"}
        if line["action"] == "transfer":
            sold.add(service)
        elif line["action"] == "disconnect":
            del services[service]
