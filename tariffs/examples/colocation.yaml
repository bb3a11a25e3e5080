# A made-up offering, to copy and change. No carrier sells it at these prices.
code: colocation
name: Colocation
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. Cabinets whose price rises each year, and by a quarter after the term.

provisions:
  terms:
    kind: terms
    months: [0, 12, 36]
    paragraph: Prices
  price-lock:
    kind: price-lock
    elements: [cabinet, cross-connect]
    paragraph: Prices
  needs-cabinet:
    kind: quantity
    elements: [cabinet]
    at_least: 1
    paragraph: Prices
  only-on-a-term:
    kind: term-closure
    months: [0]
    actions: [install]
    paragraph: Prices
  negotiated-price:
    kind: negotiated-price
    elements: [cabinet]
    paragraph: Prices
  yearly-rise:
    kind: escalator
    elements: [cabinet]
    percent: 3
    paragraph: Rises
  after-the-term:
    kind: after-term-price
    elements: [cabinet]
    percent: 125
    paragraph: Rises
  notice:
    kind: notice-period
    days: 60
    paragraph: Leaving
  remaining-months:
    kind: exit-remaining-months
    elements: [cabinet]
    price: still-to-come
    bands:
      - {percent: 75}
    paragraph: Leaving

elements:
  cabinet:
    name: Cabinet
    description: A locked cabinet, with power and cooling.
    paragraph: Prices
    prices:
      - {term: 12, monthly: 900.00, first: 500.00}
      - {term: 36, monthly: 795.00, first: 500.00}
  cross-connect:
    name: Cross-connect
    description: A cable to another tenant.
    paragraph: Prices
    prices:
      - {monthly: 75.00, first: 100.00}

trials:
  A cabinet through its term and beyond:
    items:
      - {item: cabinet}
      - {item: cross-connect}
    term: 36
    start: 2025-01-01
    expect:
      monthly: 870.00  # 795 + 75
      install: 600.00  # 500 + 100
      bills:
        1: 1470.00
        13: 893.85  # 795 × 1.03 = 818.85, and 75
        25: 918.42  # 818.85 × 1.03 = 843.42, and 75
        37: 1129.28  # 843.42 × 1.25 = 1054.28, and 75
      total: 35045.80  # 600 + 12 × (870 + 893.85 + 918.42) + 2 × 1129.28
  Leaving half-way:
    items:
      - {item: cabinet}
    term: 36
    start: 2025-01-01
    notice: 2026-04-01
    leave: 2026-07-01
    expect:
      leaving: 11275.61  # 75% of (6 × 818.85 + 12 × 843.42)
      total: 26228.71  # 500 + 12 × 795 + 6 × 818.85 + 11275.61
