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

elements:
  sim:
    name: SIM
    description: One device on the mobile network.
    variants: {1gb: 1 GB, 2gb: 2 GB}
    paragraph: Prices
    prices:
      - {variant: 1gb, monthly: 8.00, first: 3.00}
      - {variant: 2gb, monthly: 13.00, first: 3.00}
