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
