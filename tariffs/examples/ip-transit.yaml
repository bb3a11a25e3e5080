# A made-up offering, to copy and change. No carrier sells it at these prices.
code: ip-transit
name: IP Transit
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. Committed bandwidth at a negotiated price, with bursts billed at the 95th percentile.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24]
    paragraph: Prices
  price-lock:
    kind: price-lock
    elements: [port, commit]
    paragraph: Prices
  needs-port:
    kind: quantity
    elements: [port]
    at_least: 1
    paragraph: Prices
  negotiated-price:
    kind: negotiated-price
    elements: [port, commit]
    paragraph: Prices
  renewal:
    kind: automatic-renewal
    notice_days: 60
    paragraph: Renewal
  notice:
    kind: notice-period
    days: 30
    paragraph: Leaving
  remaining-months:
    kind: exit-remaining-months
    elements: [port, commit]
    bands:
      - {percent: 100}
    paragraph: Leaving
  burst:
    kind: percentile
    type: mbps
    unit: Mbps
    percentile: 95
    element: burst
    included_with: {commit: 1}
    allowance: last-day
    block: 1
    paragraph: Usage

elements:
  port:
    name: Port
    description: A connection to our backbone.
    paragraph: Prices
    prices:
      - {term: 0, monthly: 300.00, first: 500.00}
      - {term: 12, monthly: 200.00, first: 500.00}
      - {term: 24, monthly: 200.00, first: 500.00}
  commit:
    name: Committed Mbps
    description: Bandwidth that is paid for whether or not it is used.
    paragraph: Prices
    prices:
      - {term: 0, monthly: 1.20}
      - {term: 12, monthly: 0.80}
      - {term: 24, monthly: 0.65}
  burst:
    name: Burst
    description: One Mbps over the commitment.
    kind: usage
    paragraph: Usage
    prices:
      - {per_use: 1.50}

trials:
  A burst, and leaving after the term has renewed itself:
    items:
      - {item: port}
      - {item: commit, quantity: 500, price: 0.70}
    term: 12
    start: 2026-01-01
    usage:
      - {type: mbps, quantity: 612.4, months: [3]}
    notice: 2027-03-01
    leave: 2027-04-01
    expect:
      monthly: 550.00  # 200 + 500 × 0.70
      install: 500.00
      leaving: 4950.00  # 550 × the renewal's 9 months that remain
      bills:
        1: 1050.00
        3: 719.50  # 550 + 113 Mbps × 1.50
        13: 550.00
        16: 4950.00
      total: 13869.50  # 500 + 15 × 550 + 169.50 + 4950
