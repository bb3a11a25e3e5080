"""A small offering's file, and ways to import it and to spoil it."""

FIBER = """\
code: fiber
name: Fiber
time_zone: America/Denver

provisions:
  terms:
    kind: terms
    months: [0, 12]
  leaving:
    kind: exit-remaining-months
    elements: [port]
    bands:
      - {last_month: 6, percent: 100}
      - {first_month: 7, percent: 50}

elements:
  port:
    name: Port
    variants: {1g: 1 Gbps}
    prices:
      - {variant: 1g, term: 0, monthly: 900.00, first: 500.00}
      - {variant: 1g, term: 12, monthly: 700.00}
  router:
    name: Router
    prices: [{monthly: 15.00}]
"""
LATER = """
revisions:
  - effective: 2041-01-01
    reason: The yearly rise.
    discontinued: [leaving]
    provisions:
      closed: {kind: term-closure, months: [12]}
    prices:
      router: [{monthly: 16.00}]
      port: [{variant: 1g, term: 12, discontinued: true}]
"""
TRIAL = """
trials:
  A year of one port:
    items: [{item: port/1g}]
    term: 12
    start: 2040-01-01
    expect: {monthly: 700.00}
"""
CALLS = """\
code: calls
name: Calls
time_zone: America/Denver

provisions:
  outbound:
    kind: rate-deck
    type: outbound
    element: minute
    deck: outbound

elements:
  minute:
    name: Minute
    kind: usage
    prices: [{per_use: 0.50}]

decks:
  outbound: |
    prefix,per_minute,first_seconds,then_seconds,destination
    1,0.01,6,6,"Canada, and the US"
    44,0.15,,,'=UK
"""


def edited(*changes, text=FIBER):
    """The file with each old text replaced by the new one that follows it."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def load(carrier, text, *options, effective="2020-01-01"):
    file = carrier.file(text, "offering.yaml")
    return carrier.run("import_offering", file, "--effective", effective, "--reason", "From a file", *options)
