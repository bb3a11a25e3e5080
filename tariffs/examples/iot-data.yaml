# A made-up offering, to copy and change. No carrier sells it at these prices.
code: iot-data
name: IoT Data
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. SIMs that share their data, billed after the month.

provisions:
  terms:
    kind: terms
    months: [0]
    paragraph: Prices
  needs-sim:
    kind: quantity
    elements: [sim]
    at_least: 1
    at_most: 1
    paragraph: Prices
  in-arrears:
    kind: billing-in-arrears
    paragraph: Bills
  proration:
    kind: proration
    by: calendar-days
    paragraph: Bills
  pool-1gb:
    kind: metered-quantity
    type: data-gb
    unit: GB
    only_with: [sim/1gb]
    element: extra-data/1gb
    included: 1
    allowance: prorated
    pooled: true
    paragraph: Usage
  pool-2gb:
    kind: metered-quantity
    type: data-gb
    unit: GB
    only_with: [sim/2gb]
    element: extra-data/2gb
    included: 2
    allowance: prorated
    pooled: true
    paragraph: Usage

elements:
  sim:
    name: SIM
    description: One device on the mobile network.
    variants: {1gb: 1 GB, 2gb: 2 GB}
    paragraph: Prices
    prices:
      - {variant: 1gb, monthly: 8.00, first: 3.00}
      - {variant: 2gb, monthly: 13.00, first: 3.00}
  extra-data:
    name: Extra data
    description: One GB beyond a plan's pool.
    kind: usage
    variants: {1gb: 1 GB plan, 2gb: 2 GB plan}
    paragraph: Usage
    prices:
      - {variant: 1gb, per_use: 12.00}
      - {variant: 2gb, per_use: 10.00}

trials:
  A SIM that starts half-way through February:
    items:
      - {item: sim/1gb}
    start: 2026-02-15
    usage:
      - {type: data-gb, quantity: 1.25}
    months: 3
    expect:
      monthly: 8.00
      install: 3.00
      bills:
        1: 16.00  # 8 × 14/28 + 3 + (1.25 − 14/28 GB) × 12
        2: 11.00  # 8 + 0.25 GB × 12
      total: 38.00
