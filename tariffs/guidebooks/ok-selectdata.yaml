code: ok-selectdata
name: SelectData
state: OK
time_zone: America/Chicago
source: Oklahoma guidebook, Primary Rate ISDN SelectData
description: >-
  Incoming data and modem calls over primary rate ISDN, one 64 Kbps channel to a call. It makes no outgoing calls and
  has no usage charges.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24, 36, 48, 60]
    paragraph: E.3.b
  price-lock:
    kind: price-lock
    elements: [interface-control-link, interface-communication-link, port-control-link, port-communication-link,
      link-extension]
    paragraph: I.6
    note: The text is silent on decreases, so none is passed on.
  expiry:
    kind: expiry
    paragraph: E.3.f
  renewal-terms:
    kind: term-closure
    months: [24, 36, 48, 60]
    actions: [renew, convert]
    paragraph: E.3.c, E.3.f
  control-link:
    kind: quantity
    elements: [interface-control-link, port-control-link]
    at_least: 1
    paragraph: I.4
  link-extensions:
    kind: all-or-none
    elements: [link-extension]
    one_for_each: [interface-control-link, interface-communication-link, port-control-link, port-communication-link]
    paragraph: I.5
  calling-line-ids:
    kind: capacity
    elements: [calling-line-id]
    carried_by: {interface-control-link: 1, interface-communication-link: 1, port-control-link: 1,
      port-communication-link: 1}
    paragraph: J.2
  loop-protections:
    kind: capacity
    elements: [loop-protection]
    carried_by: {interface-control-link: 1, interface-communication-link: 1, port-control-link: 1,
      port-communication-link: 1}
    paragraph: J.2
  call-handling-groups:
    kind: all-or-none
    elements: [call-handling-group]
    one_for_each: [interface-control-link, interface-communication-link, port-control-link, port-communication-link]
    several: true
    orders_only: true
    paragraph: J.2.e
    note: By footnote 4, each group is charged on every link.
  links-count-together:
    kind: first-unit
    leading: [interface-control-link, port-control-link]
    following: [interface-communication-link, port-communication-link]
    paragraph: J.1.a
  switching-carrier:
    kind: free-installation
    elements: [interface-control-link, port-control-link, interface-communication-link, port-communication-link]
    months: [12, 24, 36, 48, 60]
    new_service_only: true
    switching_carrier: true
    paragraph: J.1.a
  conversion-credit:
    kind: conversion-credit
    days: 60
    months: 12
    paragraph: E.3.c
    note: The credit uses the prices of the day on which each charge was made.
  special-construction:
    kind: special-construction
    paragraph: H.4
  mid-term-conversion:
    kind: mid-term-conversion
    cost: termination
    deferred_charges_fall_due: true
    paragraph: E.3.e
  extension-with-its-link:
    kind: added-with
    elements: [link-extension]
    one_for_each: [interface-control-link, interface-communication-link, port-control-link, port-communication-link]
    paragraph: I.5
  move-in-office:
    kind: move
    office: same
    elements: [interface-control-link, port-control-link, interface-communication-link, port-communication-link]
    paragraph: E.4.b
  move-to-other-office:
    kind: move
    office: other
    new_term: true
    termination: always
    deferred_charges_fall_due: true
    restarts_minimum_month: true
    paragraph: E.4.a
  transfer:
    kind: transfer
    paragraph: H.7
  transfer-charge:
    kind: order-charge
    element: transfer-charge
    occasions: [transfer]
    paragraph: H.7
    note: It is priced in another part of the guidebook.
  suspension:
    kind: suspension
    paragraph: E.1.f
  minimum-month:
    kind: minimum-month
    paragraph: E.3.a
  termination:
    kind: termination
    elements: [interface-control-link, port-control-link, interface-communication-link, port-communication-link]
    paragraph: E.5
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 1544
    paragraph: C
  replaced:
    kind: replacement-waiver
    paragraph: E.5
  deferral:
    kind: deferral
    months: [12, 24, 36, 48, 60]
    new_service_only: true
    within_term: true
    balance: principal
    shared_by: [interface-control-link, port-control-link, interface-communication-link, port-communication-link]
    paragraph: I.7
    note: The factors are printed in another part of the guidebook, so staff must enter them.
  port-circuit:
    kind: not-included
    text: The charge for the circuit to a port link
    paragraph: D.1.c

revisions:
  - effective: 2013-01-25
    reason: Terms longer than 12 months are no longer sold.
    provisions:
      long-terms-closed:
        kind: term-closure
        months: [24, 36, 48, 60]
        paragraph: E.3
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
    paragraph: J.1.a
    prices:
      - {term: 0, monthly: 1165.00, first: 5000.00, additional: 4500.00}
      - {term: 12, monthly: 750.00, first: 2000.00, additional: 1500.00}
      - {term: 24, monthly: 700.00, first: 1750.00, additional: 1200.00}
      - {term: 36, monthly: 600.00, first: 1500.00, additional: 900.00}
      - {term: 48, monthly: 550.00, first: 1500.00, additional: 900.00}
      - {term: 60, monthly: 500.00, first: 1500.00, additional: 900.00}
  interface-communication-link:
    name: Interface communication link
    description: A further line to the premises with 24 data channels, signaled by a control link.
    usoc: ZVPS1
    paragraph: J.1.a
    prices:
      - {term: 0, monthly: 1165.00, first: 5000.00, additional: 4500.00}
      - {term: 12, monthly: 750.00, first: 2000.00, additional: 1500.00}
      - {term: 24, monthly: 700.00, first: 1750.00, additional: 1200.00}
      - {term: 36, monthly: 600.00, first: 1500.00, additional: 900.00}
      - {term: 48, monthly: 550.00, first: 1500.00, additional: 900.00}
      - {term: 60, monthly: 500.00, first: 1500.00, additional: 900.00}
  port-control-link:
    name: Port control link
    description: The switch port of a control link, for a customer who buys the line to it separately.
    usoc: ZPOS2
    paragraph: J.1.a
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
    paragraph: J.1.a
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
    paragraph: J.1.b
    prices: [{monthly: 50.00, first: 0.00, additional: 0.00}]
  backup-d-channel:
    name: Backup D channel
    description: A spare signaling channel that takes over if the first one fails.
    usoc: ZSWXA
    paragraph: J.2
    prices: [{monthly: 250.00, first: 200.00, additional: 0.00}]
  additional-number:
    name: Additional number
    description: One more telephone number on the same links.
    usoc: ZTN
    paragraph: J.2
    note: Another part of the guidebook has this price, so staff must enter it.
    prices: [{}]
  calling-line-id:
    name: Calling line ID
    description: Shows who is calling on one link.
    usoc: ZCE
    paragraph: J.2
    prices: [{monthly: 100.00, first: 100.00, additional: 100.00}]
  loop-protection:
    name: Loop protection
    description: A second fiber route that takes over when the first is cut.
    usoc: ZLP
    paragraph: J.2
    prices: [{monthly: 140.00, first: 355.00, additional: 355.00}]
  call-handling-group:
    name: Extra call handling group
    description: Sets some channels apart as a group of their own.
    usoc: TGNBX
    paragraph: J.2
    note: The dash for further units is read as no charge.
    prices: [{monthly: 45.00, first: 100.00, additional: 0.00}]
  trunk-group-overflow:
    name: Trunk group overflow
    description: Sends calls to another arrangement when every channel is busy.
    usoc: ZVOPG
    paragraph: J.2
    note: The dash for further units is read as no charge.
    prices: [{monthly: 150.00, first: 250.00, additional: 0.00}]
  transfer-charge:
    name: Transfer charge
    description: Passing the service to a new customer.
    kind: charge
    paragraph: H.7
    prices: []
