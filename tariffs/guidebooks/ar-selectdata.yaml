code: ar-selectdata
name: SelectData
state: AR
time_zone: America/Chicago
source: Arkansas guidebook, Primary Rate ISDN
description: >-
  Incoming data and modem calls over primary rate ISDN, one 64 Kbps channel to a call. It makes no outgoing calls and
  has no usage charges.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24, 36, 48, 60]
    paragraph: F.3
  price-lock:
    kind: price-lock
    elements: [interface-control-link, interface-communication-link, port-control-link, port-communication-link,
      link-extension, backup-d-channel, loop-protection, additional-number, calling-line-id, trunk-group-overflow,
      call-handling-group]
    decreases_passed_on: true
    paragraph: P.6, F.6
  expiry:
    kind: expiry
    paragraph: F.7
  choice-date:
    kind: choice-date
    months: 1
    moves_last_notice: true
    paragraph: F.7
    note: The text sets no penalty for choosing late, so a renewal is taken until the last day.
  renewal-terms:
    kind: term-closure
    months: [24, 36, 48, 60]
    actions: [renew, convert]
    paragraph: F.5, F.7.b
  control-link:
    kind: quantity
    elements: [interface-control-link, port-control-link]
    at_least: 1
    paragraph: P.1
  link-extensions:
    kind: all-or-none
    elements: [link-extension]
    one_for_each: [interface-control-link, interface-communication-link, port-control-link, port-communication-link]
    paragraph: C.3
  calling-line-ids:
    kind: capacity
    elements: [calling-line-id]
    carried_by: {interface-control-link: 1, interface-communication-link: 1, port-control-link: 1,
      port-communication-link: 1}
    paragraph: Q.4
  loop-protections:
    kind: capacity
    elements: [loop-protection]
    carried_by: {interface-control-link: 1, interface-communication-link: 1, port-control-link: 1,
      port-communication-link: 1}
    paragraph: D.1.d
  links-count-together:
    kind: first-unit
    leading: [interface-control-link, port-control-link]
    following: [interface-communication-link, port-communication-link]
    paragraph: Q.1
  conversion-credit:
    kind: conversion-credit
    days: 60
    months: 12
    paragraph: F.5
    note: The credit uses the prices of the day on which each charge was made.
  special-construction:
    kind: special-construction
    paragraph: O
  mid-term-conversion:
    kind: mid-term-conversion
    cost: termination
    deferred_charges_fall_due: true
    paragraph: P.8.a
  extension-with-its-link:
    kind: added-with
    elements: [link-extension]
    one_for_each: [interface-control-link, interface-communication-link, port-control-link, port-communication-link]
    paragraph: P.5
  move-in-office:
    kind: move
    office: same
    elements: [interface-control-link, port-control-link, interface-communication-link, port-communication-link]
    priced_as_months: 36
    paragraph: G.2
  move-to-other-office:
    kind: move
    office: other
    new_term: true
    deferred_charges_fall_due: true
    restarts_minimum_month: true
    termination: not-even-month-to-month
    paragraph: G.1, P.8
  transfer:
    kind: transfer
    paragraph: K
  transfer-charge:
    kind: order-charge
    element: transfer-charge
    occasions: [transfer]
    paragraph: K
    note: It is priced in another part of the guidebook.
  suspension:
    kind: suspension
    paragraph: E.8
  minimum-month:
    kind: minimum-month
    paragraph: F.1
  termination:
    kind: termination
    elements: [interface-control-link, port-control-link, interface-communication-link, port-communication-link]
    paragraph: P.8
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 1544
    paragraph: B
  replaced:
    kind: replacement-waiver
    paragraph: P.8
  deferral:
    kind: deferral
    months: [12, 24, 36, 48, 60]
    factors: {12: 0.0875, 24: 0.0457, 36: 0.0318, 48: 0.0249, 60: 0.0208}
    new_service_only: true
    within_term: true
    balance: principal
    shared_by: [interface-control-link, port-control-link, interface-communication-link, port-communication-link]
    paragraph: P.7
  port-circuit:
    kind: not-included
    text: The charge for the circuit to a port link
    paragraph: C.1.c
  outage-credits:
    kind: not-included
    text: Credits for outages
    paragraph: J.1
    note: They are set in another part of the guidebook, so none is computed.

revisions:
  - effective: 2014-05-01
    reason: The service is kept only for existing customers at their present sites.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, change, move]
        paragraph: Preamble
        note: A 12-month renewal or conversion stays open.

elements:
  interface-control-link:
    name: Interface control link
    description: A primary rate line to the premises with 23 data channels and the signaling channel.
    usoc: ZVPS2
    paragraph: Q.1
    note: Our copy lacks the one-time price for further links, so the communication link's is used.
    prices:
      - {term: 0, monthly: 1455.00, first: 5000.00, additional: 4500.00}
      - {term: 12, monthly: 750.00, first: 2000.00, additional: 1500.00}
      - {term: 24, monthly: 700.00, first: 1750.00, additional: 1200.00}
      - {term: 36, monthly: 600.00, first: 1500.00, additional: 900.00}
      - {term: 48, monthly: 550.00, first: 1500.00, additional: 900.00}
      - {term: 60, monthly: 500.00, first: 1500.00, additional: 900.00}
  interface-communication-link:
    name: Interface communication link
    description: A further line to the premises with 24 data channels, signaled by a control link.
    usoc: ZVPS1
    paragraph: Q.1
    prices:
      - {term: 0, monthly: 1455.00, first: 5000.00, additional: 4500.00}
      - {term: 12, monthly: 750.00, first: 2000.00, additional: 1500.00}
      - {term: 24, monthly: 700.00, first: 1750.00, additional: 1200.00}
      - {term: 36, monthly: 600.00, first: 1500.00, additional: 900.00}
      - {term: 48, monthly: 550.00, first: 1500.00, additional: 900.00}
      - {term: 60, monthly: 500.00, first: 1500.00, additional: 900.00}
  port-control-link:
    name: Port control link
    description: The switch port of a control link, for a customer who buys the line to it separately.
    usoc: ZPOS2
    paragraph: Q.1
    note: Our copy lacks the one-time price for further links, so the communication link's is used.
    prices:
      - {term: 0, monthly: 820.00, first: 5000.00, additional: 4500.00}
      - {term: 12, monthly: 630.00, first: 2000.00, additional: 1500.00}
      - {term: 24, monthly: 580.00, first: 1750.00, additional: 1200.00}
      - {term: 36, monthly: 480.00, first: 1500.00, additional: 900.00}
      - {term: 48, monthly: 430.00, first: 1500.00, additional: 900.00}
      - {term: 60, monthly: 380.00, first: 1500.00, additional: 900.00}
  port-communication-link:
    name: Port communication link
    description: The switch port of a communication link, for a customer who buys the line to it separately.
    usoc: ZPOS1
    paragraph: Q.1
    prices:
      - {term: 0, monthly: 820.00, first: 5000.00, additional: 4500.00}
      - {term: 12, monthly: 630.00, first: 2000.00, additional: 1500.00}
      - {term: 24, monthly: 580.00, first: 1750.00, additional: 1200.00}
      - {term: 36, monthly: 480.00, first: 1500.00, additional: 900.00}
      - {term: 48, monthly: 430.00, first: 1500.00, additional: 900.00}
      - {term: 60, monthly: 380.00, first: 1500.00, additional: 900.00}
  link-extension:
    name: Link extension
    description: Carries one link to a site beyond the serving office's own area.
    usoc: OTVSX
    paragraph: Q.2
    prices: [{monthly: 60.00, first: 0.00, additional: 0.00}]
  backup-d-channel:
    name: Backup D channel
    description: A spare signaling channel that takes over if the first one fails.
    usoc: ZSWXA
    paragraph: Q.4
    prices: [{monthly: 250.00, first: 200.00, additional: 0.00}]
  loop-protection:
    name: Loop protection
    description: A second fiber route that takes over when the first is cut.
    usoc: ZLP
    paragraph: Q.4
    prices: [{monthly: 140.00, first: 355.00, additional: 355.00}]
  additional-number:
    name: Additional number
    description: One more telephone number on the same links.
    paragraph: Q.4
    note: No amount is printed, so staff must enter one.
    prices: [{}]
  calling-line-id:
    name: Calling line ID
    description: Shows who is calling on one link.
    usoc: ZCE
    paragraph: Q.4
    prices: [{monthly: 100.00, first: 100.00, additional: 100.00}]
  trunk-group-overflow:
    name: Trunk group overflow
    description: Sends calls to another arrangement when every channel is busy.
    usoc: ZVOPG
    paragraph: Q.4
    prices: [{monthly: 150.00, first: 250.00, additional: 250.00}]
  call-handling-group:
    name: Extra call handling group
    description: Sets some channels apart as a group of their own.
    usoc: TGNBX
    paragraph: Q.4
    prices: [{monthly: 45.00, first: 100.00, additional: 100.00}]
  transfer-charge:
    name: Transfer charge
    description: Passing the service to a new customer.
    kind: charge
    paragraph: K
    prices: []
