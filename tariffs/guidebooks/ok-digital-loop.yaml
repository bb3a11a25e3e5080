code: ok-digital-loop
name: Digital Loop
state: OK
time_zone: America/Chicago
source: Oklahoma guidebook, Digital Loop Service
description: >-
  Up to 24 business lines for voice and data, delivered on one 1.544 Mbps digital circuit.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24, 36, 48, 60]
    paragraph: E.16
  price-lock:
    kind: price-lock
    elements: [loop-arrangement, line-termination]
    decreases_passed_on: true
    paragraph: E.16.a
  expiry:
    kind: expiry
    paragraph: E.16.e
  twelve-months-follow-a-term:
    kind: term-closure
    months: [12]
    except_after_months: 24
    paragraph: G.1.b
  loop-arrangement:
    kind: quantity
    elements: [loop-arrangement]
    at_least: 1
    paragraph: B
  line-termination:
    kind: quantity
    elements: [line-termination]
    at_least: 1
    paragraph: B
  channel-termination:
    kind: quantity
    elements: [channel-termination]
    at_least: 1
    paragraph: B
  transport:
    kind: quantity
    elements: [transport]
    at_least: 1
    paragraph: B
  line-terminations-per-loop:
    kind: capacity
    elements: [line-termination]
    carried_by: {loop-arrangement: 24}
    paragraph: C.2
  channel-terminations-per-loop:
    kind: capacity
    elements: [channel-termination]
    carried_by: {loop-arrangement: 24}
    paragraph: C.2
  transports-per-loop:
    kind: capacity
    elements: [transport]
    carried_by: {loop-arrangement: 24}
    paragraph: C.2
  channel-termination-for-each-line:
    kind: capacity
    elements: [line-termination]
    carried_by: {channel-termination: 1}
    orders_only: true
    paragraph: C.3, G.1.d
    note: All variants are counted together, and the types need not match.
  transport-for-each-line:
    kind: capacity
    elements: [line-termination]
    carried_by: {transport: 1}
    orders_only: true
    paragraph: C.3, G.1.d
    note: All variants are counted together.
  switching-carrier:
    kind: free-installation
    elements: [loop-arrangement, service-connection]
    months: [12, 24, 36, 48, 60]
    new_service_only: true
    switching_carrier: true
    paragraph: G.1.b
  twelve-months-installation:
    kind: free-installation
    elements: [loop-arrangement]
    months: [12]
    paragraph: G.1.b
  rearrangements:
    kind: requested-charge
    elements: [rearrangement]
    paragraph: E.7, G.1.a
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
    paragraph: E.10, E.16.b
  changes-of-type:
    kind: exchange
    elements: [line-termination]
    charge: rearrangement
    paragraph: E.7, E.16.b, G.1.a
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
    elements: [loop-arrangement, line-termination]
    paragraph: E.16.b
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 1544
    paragraph: B
  replaced:
    kind: replacement-waiver
    paragraph: E.16.b.1
  becomes-supertrunk:
    kind: replacement-waiver
    elements: [line-termination]
    product: ok-supertrunk
    paragraph: E.16.b.2
  deferral:
    kind: deferral
    months: [12, 24, 36, 48, 60]
    construction_for: [loop-protection]
    paragraph: D.4, D.5
    note: The factors are printed in another part of the guidebook, so staff must enter them.

revisions:
  - effective: 2011-08-31
    reason: Terms longer than 12 months are no longer sold.
    provisions:
      long-terms-closed:
        kind: term-closure
        months: [24, 36, 48, 60]
        paragraph: E.16
  - effective: 2015-12-01
    reason: Terms are no longer sold or renewed.
    provisions:
      terms-closed:
        kind: term-closure
        months: [12]
        paragraph: E.16
  - effective: 2016-06-30
    reason: The service is kept only for existing customers and for 911 answering points.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, change, move]
        except_tags: [psap]
        paragraph: Preamble

elements:
  line-termination:
    name: Line termination
    description: The switch equipment for one line.
    usoc: DLT1X
    paragraph: G.1.a
    variants: {inbound-did: inbound DID, hotel: hotel or motel}
    prices:
      - {variant: inbound, term: 0, monthly: 3.75}
      - {variant: inbound, term: 12, monthly: 3.60}
      - {variant: inbound, term: 24, monthly: 3.40}
      - {variant: inbound, term: 36, monthly: 3.20}
      - {variant: inbound, term: 48, monthly: 3.00}
      - {variant: inbound, term: 60, monthly: 2.80}
      - {variant: inbound-did, term: 0, monthly: 3.75, usoc: DQT1X}
      - {variant: inbound-did, term: 12, monthly: 3.60, usoc: DQT1X}
      - {variant: inbound-did, term: 24, monthly: 3.40, usoc: DQT1X}
      - {variant: inbound-did, term: 36, monthly: 3.20, usoc: DQT1X}
      - {variant: inbound-did, term: 48, monthly: 3.00, usoc: DQT1X}
      - {variant: inbound-did, term: 60, monthly: 2.80, usoc: DQT1X}
      - {variant: outbound, term: 0, monthly: 5.85, usoc: DLTOX}
      - {variant: outbound, term: 12, monthly: 5.55, usoc: DLTOX}
      - {variant: outbound, term: 24, monthly: 5.25, usoc: DLTOX}
      - {variant: outbound, term: 36, monthly: 5.00, usoc: DLTOX}
      - {variant: outbound, term: 48, monthly: 4.70, usoc: DLTOX}
      - {variant: outbound, term: 60, monthly: 4.40, usoc: DLTOX}
      - {variant: two-way, term: 0, monthly: 5.85, usoc: DLTCX}
      - {variant: two-way, term: 12, monthly: 5.55, usoc: DLTCX}
      - {variant: two-way, term: 24, monthly: 5.25, usoc: DLTCX}
      - {variant: two-way, term: 36, monthly: 5.00, usoc: DLTCX}
      - {variant: two-way, term: 48, monthly: 4.70, usoc: DLTCX}
      - {variant: two-way, term: 60, monthly: 4.40, usoc: DLTCX}
      - {variant: hotel, term: 0, monthly: 5.85, usoc: DHT}
      - {variant: hotel, term: 12, monthly: 5.55, usoc: DHT}
      - {variant: hotel, term: 24, monthly: 5.25, usoc: DHT}
      - {variant: hotel, term: 36, monthly: 5.00, usoc: DHT}
      - {variant: hotel, term: 48, monthly: 4.70, usoc: DHT}
      - {variant: hotel, term: 60, monthly: 4.40, usoc: DHT}
  rearrangement:
    name: Rearrangement
    description: Changing one line termination or its place on the loop.
    kind: charge
    usoc: MVM
    paragraph: G.1.a
    prices: [{first: 150.00, additional: 100.00}]
  loop-arrangement:
    name: Loop arrangement
    description: The 1.544 Mbps circuit to the premises, with room for 24 lines.
    usoc: DLS
    paragraph: G.1.b
    prices:
      - {term: 0, monthly: 5040.00, first: 900.00, additional: 775.00}
      - {term: 12, monthly: 220.00, first: 810.00, additional: 720.00, note: Only SuperTrunk customers pay this installation (footnotes 3 and 4).}
      - {term: 24, monthly: 200.00, first: 675.00, additional: 600.00}
      - {term: 36, monthly: 190.00, first: 450.00, additional: 400.00}
      - {term: 48, monthly: 180.00, first: 225.00, additional: 200.00}
      - {term: 60, monthly: 169.00, first: 0.00, additional: 0.00}
  channel-termination:
    name: Channel termination
    description: Brings one of the loop's channels into use.
    usoc: DZA1X
    paragraph: G.1.c
    variants: {non-did: non-DID, did: DID}
    prices:
      - {variant: non-did, monthly: 7.00, first: 105.00, additional: 55.00}
      - {variant: did, monthly: 7.00, first: 105.00, additional: 55.00, usoc: DZADX}
  transport:
    name: Channel transport
    description: Local voice and data calling on one channel, priced by the exchange's rate group.
    usoc: T151X T15OX T15CX NF8 NF9
    paragraph: G.1.d
    variants:
      group-1: rate group 1
      group-2: rate group 2
      group-3: rate group 3
      group-4: rate group 4
      group-5: rate group 5
      group-6: rate group 6
      group-7: rate group 7
    prices:
      - {variant: group-1, monthly: 5.42}
      - {variant: group-2, monthly: 7.87}
      - {variant: group-3, monthly: 12.99}
      - {variant: group-4, monthly: 15.78}
      - {variant: group-5, monthly: 16.51}
      - {variant: group-6, monthly: 23.15}
      - {variant: group-7, monthly: 26.52}
  loop-protection:
    name: Loop protection
    description: A second fiber route that takes over when the first is cut.
    usoc: SB31X
    paragraph: G.2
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
