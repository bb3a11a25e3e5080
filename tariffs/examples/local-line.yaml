# A made-up offering, to copy and change. No carrier sells it at these prices.
code: local-line
name: Local Line
state: ""
time_zone: America/Chicago
source: A made-up example
description: >-
  A made-up example. A home telephone line that can be suspended for the season.

provisions:
  terms:
    kind: terms
    months: [0]
    paragraph: Prices
  needs-line:
    kind: quantity
    elements: [line]
    at_least: 1
    paragraph: Prices
  vacation:
    kind: seasonal-suspension
    percents: {line: 50, voicemail: 0}
    prices: {dsl: 5.00}
    wait_days: 30
    shortest_days: 30
    longest_months: 6
    paragraph: Vacation
  restoral:
    kind: order-charge
    element: restoral
    occasions: [restore]
    paragraph: Vacation

elements:
  line:
    name: Line
    description: A telephone line, with local calls.
    paragraph: Prices
    prices:
      - {monthly: 27.50, first: 35.00}
  voicemail:
    name: Voicemail
    description: A mailbox for missed calls.
    paragraph: Prices
    prices:
      - {monthly: 4.95}
  dsl:
    name: DSL
    description: Internet over the telephone line.
    paragraph: Prices
    prices:
      - {monthly: 49.95}
  restoral:
    name: Restoral
    description: Ending a suspension by order.
    kind: charge
    paragraph: Prices
    prices:
      - {first: 12.00}

trials:
  A line with everything, for two and a half months:
    items:
      - {item: line}
      - {item: voicemail}
      - {item: dsl}
    start: 2026-01-16
    leave: 2026-04-01
    expect:
      monthly: 82.40  # 27.50 + 4.95 + 49.95
      install: 35.00
      leaving: 0.00
      bills:
        1: 76.21  # Half a month, 13.75 + 2.48 + 24.98, and 35
        2: 82.40
      total: 241.01  # 76.21 + 2 × 82.40
