# A made-up offering, to copy and change. No carrier sells it at these prices.
code: sip-trunk
name: SIP Trunk
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. Calls priced from a rate deck, with a monthly commitment.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24]
    paragraph: Prices
  price-lock:
    kind: price-lock
    elements: [trunk, number]
    paragraph: Prices
  needs-trunk:
    kind: quantity
    elements: [trunk]
    at_least: 1
    paragraph: Prices
  commitment:
    kind: spending-commitment
    per: month
    counts: [usage]
    ramp:
      - {last_month: 3, percent: 0}
    paragraph: Commitment
  unmet-commitment:
    kind: exit-unmet-commitment
    percent: 50
    paragraph: Leaving
  outbound:
    kind: rate-deck
    type: outbound
    element: outbound
    deck: world
    first_seconds: 60
    then_seconds: 60
    call_places: 4
    call_rounding: up
    paragraph: Usage

elements:
  trunk:
    name: Trunk
    description: Calling over the internet.
    paragraph: Prices
    prices:
      - {monthly: 25.00}
  number:
    name: Number
    description: A telephone number.
    paragraph: Prices
    prices:
      - {monthly: 1.00, first: 1.00}
  outbound:
    name: Outbound calls
    description: The price shown is that of a minute to a number that the rate deck lacks.
    kind: usage
    paragraph: Usage
    prices:
      - {per_use: 0.50}

decks:
  world: |
    prefix,per_minute,first_seconds,then_seconds,destination
    1,0.01,6,6,United States and Canada
    1907,0.085,30,6,Alaska
    220,0.45,60,1,Gambia
    44,0.15,1,1,United Kingdom
    442,0.009,1,1,United Kingdom landlines
    44330,0.066,1,1,United Kingdom national numbers
    52,0.03,60,60,Mexico

trials:
  Falling short of a commitment, and leaving half-way:
    items:
      - {item: trunk, quantity: 2}
      - {item: number, quantity: 10}
    term: 12
    start: 2026-01-01
    commitment: 100.00
    usage:
      - {type: outbound, quantity: 5000, seconds: 61, to: "12125550100"}  # 66 seconds at 0.01 a minute: 55
      - {type: outbound, quantity: 1000, seconds: 100, to: "442079460100", months: [2]}  # At 0.009 a minute: 15
    leave: 2026-07-01
    expect:
      monthly: 60.00  # 2 × 25 + 10 × 1
      install: 10.00
      leaving: 300.00  # 50% of 100 × 6 months
      bills:
        1: 125.00  # 60 + 10 + 55
        2: 130.00  # 60 + 55 + 15
        4: 160.00  # 60 + 55, and a shortfall of 45
      total: 1150.00  # 125 + 130 + 115 + 3 × 160 + 300
