code: ok-supertrunk
name: SuperTrunk
state: OK
time_zone: America/Chicago
source: Oklahoma guidebook, Digital Loop Service
description: >-
  A T1 trunk of 24 two-way channels from the carrier's switch straight to a customer's PBX, carried on a digital loop.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24, 36, 48, 60]
    paragraph: H.4
  price-lock:
    kind: price-lock
    elements: [port, switch-use, loop-arrangement]
    decreases_passed_on: true
    paragraph: H.3.b, E.16.a
  expiry:
    kind: expiry
    paragraph: H.3.f
  port:
    kind: quantity
    elements: [port]
    at_least: 1
    paragraph: H.1
  loop-arrangement:
    kind: quantity
    elements: [loop-arrangement]
    at_least: 1
    paragraph: H.1
  switch-use:
    kind: quantity
    elements: [switch-use]
    at_least: 1
    paragraph: H.1
  channels-per-port:
    kind: capacity
    elements: [switch-use]
    carried_by: {port: 24}
    paragraph: H.2.a
  channels-per-loop:
    kind: capacity
    elements: [switch-use]
    carried_by: {loop-arrangement: 24}
    orders_only: true
    paragraph: H.2.b
  switching-carrier:
    kind: free-installation
    elements: [port, loop-arrangement, service-connection]
    months: [12, 24, 36, 48, 60]
    new_service_only: true
    switching_carrier: true
    paragraph: H.4, G.1.b
  service-connection:
    kind: order-charge
    element: service-connection
    occasions: [install]
    paragraph: E.10
    note: It is priced in another part of the guidebook.
  special-construction:
    kind: special-construction
    paragraph: D.3, E.8
  move:
    kind: move
    paragraph: E.10, H.3.c
  changes-of-type:
    kind: exchange
    elements: [switch-use]
    paragraph: H.3.c
  transfer:
    kind: transfer
    paragraph: E.13
  transfer-charge:
    kind: order-charge
    element: transfer-charge
    occasions: [transfer]
    paragraph: E.13
    note: It is priced in another part of the guidebook.
  suspension:
    kind: suspension
    paragraph: E.14
  minimum-month:
    kind: minimum-month
    paragraph: E.9
  termination:
    kind: termination
    elements: [port, switch-use, loop-arrangement]
    paragraph: H.3.c, E.16.b
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 1544
    paragraph: B
  replaced:
    kind: replacement-waiver
    paragraph: H.3.c.1
  did-numbers:
    kind: not-included
    text: Charges for direct inward dialing numbers
    paragraph: H.1

revisions:
  - effective: 2011-08-31
    reason: Terms longer than 12 months are no longer sold.
    provisions:
      long-terms-closed:
        kind: term-closure
        months: [24, 36, 48, 60]
        paragraph: H.3
  - effective: 2015-12-01
    reason: Terms are no longer sold or renewed.
    provisions:
      terms-closed:
        kind: term-closure
        months: [12]
        paragraph: H.3
  - effective: 2016-06-30
    reason: The service is kept only for existing customers and for 911 answering points.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, change, move]
        except_tags: [psap]
        paragraph: Preamble

elements:
  port:
    name: SuperTrunk port
    description: A T1 connection straight into the switch, with 24 channels.
    usoc: N2Y1X
    paragraph: H.4
    prices:
      - {term: 0, monthly: 5355.00, first: 200.00, additional: 200.00}
      - {term: 12, monthly: 250.00, first: 0.00, additional: 0.00}
      - {term: 24, monthly: 230.00, first: 0.00, additional: 0.00}
      - {term: 36, monthly: 220.00, first: 0.00, additional: 0.00}
      - {term: 48, monthly: 210.00, first: 0.00, additional: 0.00}
      - {term: 60, monthly: 200.00, first: 0.00, additional: 0.00}
  switch-use:
    name: Switch use
    description: Calling on one channel.
    usoc: TF7CX
    paragraph: H.4
    variants: {did: DID, non-did: non-DID}
    prices:
      - {variant: did, monthly: 325.00, first: 0.00, additional: 0.00}
      - {variant: non-did, monthly: 325.00, first: 0.00, additional: 0.00, usoc: T2PCX}
  loop-arrangement:
    name: Loop arrangement
    description: The 1.544 Mbps circuit to the premises, with room for 24 lines.
    usoc: DLS
    paragraph: G.1.b
    note: This repeats Digital Loop's price. Revise the two together.
    prices:
      - {term: 0, monthly: 5040.00, first: 900.00, additional: 775.00}
      - {term: 12, monthly: 220.00, first: 810.00, additional: 720.00}
      - {term: 24, monthly: 200.00, first: 675.00, additional: 600.00}
      - {term: 36, monthly: 190.00, first: 450.00, additional: 400.00}
      - {term: 48, monthly: 180.00, first: 225.00, additional: 200.00}
      - {term: 60, monthly: 169.00, first: 0.00, additional: 0.00}
  loop-protection:
    name: Loop protection
    description: A second fiber route that takes over when the first is cut.
    usoc: SB31X
    paragraph: G.2
    note: Paragraph H omits it, so the price is Digital Loop's, whose circuit SuperTrunk uses.
    prices: [{monthly: 140.00, first: 260.00, additional: 260.00}]
  service-connection:
    name: Service connection
    description: The carrier's general charge for connecting a service.
    kind: charge
    paragraph: E.10
    prices: []
  transfer-charge:
    name: Transfer charge
    description: Passing the service to a new customer.
    kind: charge
    paragraph: E.13
    prices: []
