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
