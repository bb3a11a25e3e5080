# A made-up offering, to copy and change. No carrier sells it at these prices.
code: cable-internet
name: Cable Internet
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. Home internet with a first-year price, a data allowance and an exit fee that falls.

provisions:
  terms:
    kind: terms
    months: [0, 24]
    paragraph: Prices
  price-lock:
    kind: price-lock
    elements: [internet, modem]
    paragraph: Prices
  needs-internet:
    kind: quantity
    elements: [internet]
    at_least: 1
    paragraph: Prices
  first-year-price:
    kind: price-steps
    elements: [internet]
    steps:
      - {last_month: 12, price: 39.99}
    paragraph: Prices
  exit-fee:
    kind: exit-fee
    bands:
      - {first_month: 1, last_month: 3, fee: 240.00}
      - {first_month: 4, last_month: 6, fee: 210.00}
      - {first_month: 7, last_month: 9, fee: 180.00}
      - {first_month: 10, last_month: 12, fee: 150.00}
      - {first_month: 13, last_month: 15, fee: 120.00}
      - {first_month: 16, last_month: 18, fee: 90.00}
      - {first_month: 19, last_month: 21, fee: 60.00}
      - {first_month: 22, last_month: 24, fee: 30.00}
    paragraph: Leaving
  free-trial:
    kind: free-trial
    days: 30
    paragraph: Leaving
  data:
    kind: metered-quantity
    type: data-gb
    unit: GB
    element: extra-data
    included: 300
    block: 50
    cap: 100.00
    paragraph: Usage

elements:
  internet:
    name: Internet
    description: A connection over the cable network.
    paragraph: Prices
    prices:
      - {term: 0, monthly: 79.99, first: 109.99}
      - {term: 24, monthly: 59.99, first: 109.99}
  modem:
    name: Modem
    description: The rent of a cable modem.
    paragraph: Prices
    prices:
      - {monthly: 13.00, first: 10.00}
  extra-data:
    name: Extra data
    description: A block of 50 GB beyond the allowance.
    kind: usage
    paragraph: Usage
    prices:
      - {per_use: 10.00}

trials:
  A heavy first month, and leaving in the second year:
    items:
      - {item: internet}
      - {item: modem}
    term: 24
    start: 2026-01-01
    usage:
      - {type: data-gb, quantity: 351, months: [1]}
    leave: 2027-02-16
    expect:
      monthly: 52.99  # 39.99 + 13
      install: 119.99  # 109.99 + 10
      leaving: 120.00  # The fee in months 13 to 15
      bills:
        1: 192.98  # 52.99 + 119.99 + 2 blocks × 10
        2: 52.99
        13: 72.99  # 59.99 + 13
        14: 156.50  # Half a month, 30.00 + 6.50, and 120
      total: 1005.36  # 192.98 + 11 × 52.99 + 72.99 + 156.50
