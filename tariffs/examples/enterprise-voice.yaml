# A made-up offering, to copy and change. No carrier sells it at these prices.
code: enterprise-voice
name: Enterprise Voice
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. A yearly commitment, with two free months on a longer term.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24, 36]
    paragraph: Prices
  price-lock:
    kind: price-lock
    elements: [access]
    paragraph: Prices
  needs-access:
    kind: quantity
    elements: [access]
    at_least: 1
    paragraph: Prices
  free-months:
    kind: promotion
    elements: [access]
    months: [24, 36]
    bands:
      - {first_month: 1, last_month: 2}
    paragraph: Promotion
  commitment:
    kind: spending-commitment
    per: year
    shortfall_percent: 25
    paragraph: Commitment
  unmet-commitment:
    kind: exit-unmet-commitment
    percent: 25
    paragraph: Leaving (a)
  free-months-repaid:
    kind: exit-repayment
    elements: [access]
    months: [24, 36]
    what: promotion
    falls: by-month
    from_term_start: true
    paragraph: Leaving (b)
  long-distance:
    kind: timed-calls
    type: long-distance
    element: long-distance
    first_seconds: 30
    then_seconds: 6
    call_places: 2
    call_rounding: up
    paragraph: Usage

elements:
  access:
    name: Access
    description: A line into our long-distance network.
    paragraph: Prices
    prices:
      - {term: 0, monthly: 420.00, first: 200.00}
      - {term: 12, monthly: 330.00, first: 200.00}
      - {term: 24, monthly: 300.00, first: 200.00}
      - {term: 36, monthly: 300.00, first: 200.00}
  long-distance:
    name: Long distance
    description: A minute of a long-distance call.
    kind: usage
    paragraph: Usage
    prices:
      - {per_use: 0.04}

trials:
  Falling short in the first year, and leaving in the second:
    items:
      - {item: access}
    term: 24
    start: 2025-01-01
    commitment: 12000.00
    usage:
      - {type: long-distance, quantity: 1000, seconds: 100}  # 102 seconds at 0.04 a minute round up to 0.07: 70
    leave: 2026-07-01
    expect:
      install: 200.00
      leaving: 2595.00  # 25% of (12000 − 6 × 370), and 300 × 2 free months × 6/24
      bills:
        1: 270.00  # 200 + 70, in a free month
        3: 370.00
        12: 2410.00  # 370 + 25% of (12000 − 10 × 300 − 12 × 70)
      total: 10895.00  # 200 + 16 × 300 + 18 × 70 + 2040 + 2595
