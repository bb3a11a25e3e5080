# A made-up offering, to copy and change. No carrier sells it at these prices.
code: business-pri
name: Business PRI
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. Trunks on a term that renews itself, with one pool of minutes for the account.

provisions:
  terms:
    kind: terms
    months: [0, 12, 36, 60]
    paragraph: Prices
  price-lock:
    kind: price-lock
    elements: [pri, did-block]
    paragraph: Prices
  needs-pri:
    kind: quantity
    elements: [pri]
    at_least: 1
    paragraph: Prices
  free-installation:
    kind: free-installation
    elements: [pri]
    months: [36, 60]
    paragraph: Prices
  renewal:
    kind: automatic-renewal
    renews_for: 12
    notice_days: 30
    paragraph: Renewal
  notice:
    kind: notice-period
    days: 30
    paragraph: Leaving
  remaining-months:
    kind: exit-remaining-months
    elements: [pri]
    bands:
      - {last_month: 12, percent: 100}
      - {first_month: 13, last_month: 36, percent: 50}
      - {first_month: 37, last_month: 60, percent: 25}
    paragraph: Leaving (a)
  waived-installation:
    kind: exit-repayment
    elements: [pri]
    what: installation
    paragraph: Leaving (b)
  discount-enjoyed:
    kind: exit-repayment
    elements: [pri]
    what: monthly-discount
    from_term_start: true
    paragraph: Leaving (c)
  long-distance:
    kind: timed-calls
    type: long-distance
    element: long-distance
    first_seconds: 18
    then_seconds: 6
    included_with: {pri: 2000}
    pooled: true
    paragraph: Usage

elements:
  pri:
    name: PRI
    description: A trunk of 23 voice channels.
    paragraph: Prices
    prices:
      - {term: 0, monthly: 600.00, first: 750.00}
      - {term: 12, monthly: 540.00, first: 750.00}
      - {term: 36, monthly: 450.00, first: 750.00}
      - {term: 60, monthly: 400.00, first: 750.00}
  did-block:
    name: Block of numbers
    description: Numbers that ring an extension directly.
    paragraph: Prices
    prices:
      - {monthly: 10.00}
  long-distance:
    name: Long distance
    description: A minute beyond the account's pool.
    kind: usage
    paragraph: Usage
    prices:
      - {per_use: 0.03}

trials:
  Two PRIs that leave a five-year term in its tenth month:
    items:
      - {item: pri, quantity: 2}
      - {item: did-block}
    term: 60
    start: 2024-01-01
    usage:
      - {type: long-distance, quantity: 410, seconds: 600, months: [2]}
    notice: 2024-09-01
    leave: 2024-10-16
    expect:
      monthly: 810.00  # 2 × 400 + 10
      install: 0.00
      leaving: 21700.00  # 2 × (400 × (2.5 + 50% of 24 + 25% of 24) + 750 + (600 − 400) × 9.5)
      bills:
        1: 810.00
        2: 813.00  # 810 + (4100 − 2 × 2000 minutes) × 0.03
        10: 22105.00  # Half of 810, and 21700
      total: 29398.00  # 9 × 810 + 3 + 22105
