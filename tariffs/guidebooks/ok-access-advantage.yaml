code: ok-access-advantage
name: Access Advantage Plus
state: OK
time_zone: America/Chicago
source: Oklahoma guidebook, Access Advantage Plus Service
description: >-
  One 1.544 Mbps circuit whose 24 channels a business shares out between voice lines and data services.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24, 36]
    paragraph: E.14.a
  price-lock:
    kind: price-lock
    elements: [transport, voice-line]
    decreases_passed_on: true
    paragraph: E.14.b, E.14.c
  package-price-lock:
    kind: price-lock
    elements: [call-forwarding, caller-id, toll-block, options-credit]
    decreases_passed_on: true
    only_with: [options-credit]
    paragraph: H.2.b
    note: The credits are locked too, since a smaller credit would be a rise.
  expiry:
    kind: expiry
    paragraph: E.14.h
  renewal-deadline:
    kind: renewal-deadline
    days: 90
    paragraph: E.14.h
  credits-end:
    kind: ends-with-term
    elements: [options-credit]
    paragraph: H.2.a
  transport:
    kind: quantity
    elements: [transport]
    at_least: 1
    paragraph: C
  lines-per-transport:
    kind: capacity
    elements: [voice-line]
    carried_by: {transport: 24}
    paragraph: C
  cross-connect-mileage:
    kind: requires
    elements: [cross-connect-mile]
    any_of: [cross-connect/different-office]
    paragraph: G.1.b
  package-term:
    kind: needs-term
    elements: [options-credit]
    months: [36]
    paragraph: H.2.a
  package-voice-line:
    kind: requires
    elements: [options-credit]
    any_of: [voice-line]
    paragraph: H.1.b
  package-option:
    kind: requires
    elements: [options-credit]
    any_of: [call-forwarding, caller-id, toll-block]
    paragraph: H.1.c
  credit-for-transport:
    kind: capacity
    elements: [options-credit/transport]
    carried_by: {transport: 1}
    paragraph: H.4
  credit-for-voice-line:
    kind: capacity
    elements: [options-credit/voice-line]
    carried_by: {voice-line: 1}
    paragraph: H.4
  credit-for-call-forwarding:
    kind: capacity
    elements: [options-credit/call-forwarding]
    carried_by: {call-forwarding: 1}
    paragraph: H.4
  credit-for-caller-id:
    kind: capacity
    elements: [options-credit/caller-id]
    carried_by: {caller-id: 1}
    paragraph: H.4
  credit-for-toll-block:
    kind: capacity
    elements: [options-credit/toll-block]
    carried_by: {toll-block: 1}
    paragraph: H.4
  package-installation:
    kind: free-installation
    elements: [call-forwarding, caller-id]
    only_with: [options-credit]
    paragraph: H.2.c
  restoration:
    kind: order-charge
    element: restoration
    occasions: [restore]
    for_each: {transport: 1}
    paragraph: E.15.a
    note: It is priced in another part of the guidebook.
  special-construction:
    kind: special-construction
    paragraph: F.3.c
  mid-term-conversion:
    kind: mid-term-conversion
    cost: termination
    paragraph: E.14.g, F.2.c
  package-credits:
    kind: package-credits
    credit: options-credit
    parts: [transport, voice-line, call-forwarding, caller-id, toll-block]
    paragraph: H.2.d, H.4
  move:
    kind: move
    termination: never
    paragraph: E.14.j
  transfer:
    kind: transfer
    paragraph: E.16
  transfer-charge:
    kind: order-charge
    element: transfer-charge
    occasions: [transfer]
    paragraph: E.16
    note: It is priced in another part of the guidebook.
  suspension:
    kind: suspension
    paragraph: E.15
  termination:
    kind: termination
    elements: [transport, voice-line]
    paragraph: F.3
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  package-termination:
    kind: termination
    elements: [call-forwarding, caller-id, toll-block]
    only_with: [options-credit]
    paragraph: H.3
    note: The credits do not lessen it.
  speed:
    kind: speed
    kbps: 1544
    paragraph: B
  upgraded:
    kind: circumstance-waiver
    when: upgraded-at-the-site
    paragraph: E.14.i
    note: An upgrade has more items than the old service, and no fewer of any that were committed.
  upgraded-by-conversion:
    kind: circumstance-waiver
    when: upgraded-on-a-new-term
    paragraph: E.14.i, F.2.c
  takes-package:
    kind: circumstance-waiver
    when: adding-an-element
    added: [options-credit]
    paragraph: H.3.d
  cross-connect-distance:
    kind: mileage
    element: cross-connect-mile
    units_per_mile: 1
    paragraph: G.1.b
  common-line:
    kind: monthly-extra
    element: common-line-charge
    for_each: {voice-line: 1}
    paragraph: G.5
    note: A federal tariff has this price, so staff must enter it.
  calling-areas:
    kind: not-included
    text: Charges for extended calling areas, toll calls and connected services
    paragraph: D.2, G.4
  toll-block:
    kind: pooled-minutes
    blocks: {toll-block: 60}
    element: toll-minute
    only_with: [options-credit]
    paragraph: H.2.e, H.4
    note: No rounding is printed, so the excess is rounded up once for the period.

revisions:
  - effective: 2013-10-11
    reason: Terms longer than 12 months, and the Options Package, are no longer sold.
    provisions:
      long-terms-closed:
        kind: term-closure
        months: [24, 36]
        paragraph: E.14
      package-closed:
        kind: closure
        actions: [install, change, convert]
        elements: [options-credit]
        except_for_holders: true
        paragraph: H
        note: A customer who has the package may still add parts to it (H.2.d).
  - effective: 2016-11-01
    reason: The service is kept only for existing customers at their present sites.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, change, move]
        except_elements: [call-forwarding, caller-id, toll-block]
        paragraph: Preamble
        note: Only physical changes are closed, and the calling features are not equipment.

elements:
  transport:
    name: Transport
    description: The 1.544 Mbps circuit to the premises, divided into 24 channels.
    usoc: EMZDX
    paragraph: G.6
    prices:
      - {term: 0, monthly: 500.00, first: 2500.00, additional: 2500.00}
      - {term: 12, monthly: 500.00, first: 1000.00, additional: 1000.00}
      - {term: 24, monthly: 425.00, first: 500.00, additional: 500.00}
      - {term: 36, monthly: 375.00, first: 0.00, additional: 0.00}
  cross-connect:
    name: Cross-connect
    description: Joins a channel to another Access Advantage service.
    usoc: EMZCX
    paragraph: G.6
    variants: {same-office: same office, different-office: between offices}
    prices:
      - {variant: same-office, monthly: 10.00, first: 175.00, additional: 175.00}
      - {variant: different-office, monthly: 25.00, first: 350.00, additional: 350.00, usoc: EMZCF}
  cross-connect-mile:
    name: Cross-connect mile
    description: Airline distance between the two offices of a cross-connect.
    usoc: 1LNOX
    paragraph: G.6
    prices: [{monthly: 2.00, first: 0.00, additional: 0.00}]
  voice-line:
    name: Voice line
    description: One business line carried on the transport.
    usoc: 1F7 1D8 P1++
    paragraph: G.6
    prices:
      - {term: 0, monthly: 25.00, first: 0.00, additional: 0.00}
      - {term: 12, monthly: 19.00, first: 0.00, additional: 0.00}
      - {term: 24, monthly: 14.00, first: 0.00, additional: 0.00}
      - {term: 36, monthly: 13.60, first: 0.00, additional: 0.00}
  options-credit:
    name: Options Package credit
    description: The package's monthly discount on one of its parts.
    usoc: RCRAH
    paragraph: H.4
    variants: {voice-line: voice line, call-forwarding: call forwarding, caller-id: caller ID, toll-block: toll block}
    prices:
      - {variant: transport, term: 36, monthly: -50.00}
      - {variant: voice-line, term: 36, monthly: -7.60, usoc: RCRAC RCRAD}
      - {variant: call-forwarding, term: 36, monthly: -2.40, usoc: RCRAF}
      - {variant: caller-id, term: 36, monthly: -4.50, usoc: RCRAG}
      - {variant: toll-block, term: 36, monthly: -4.80, usoc: RCRAJ}
  toll-minute:
    name: Toll minute
    description: A minute of nearby long distance beyond the package's hour.
    kind: usage
    paragraph: H.4
    prices: [{per_use: 0.15}]
  call-forwarding:
    name: Call forwarding
    description: Passes calls to another number.
    paragraph: H.4
    note: Another part of the guidebook has this price, so staff must enter it.
    prices: [{}]
  caller-id:
    name: Caller ID
    description: Shows the caller's name and number.
    paragraph: H.4
    note: Another part of the guidebook has this price, so staff must enter it.
    prices: [{}]
  toll-block:
    name: One-hour toll block
    description: An hour of nearby long distance each month, shared by the account's lines.
    paragraph: H.4
    note: Another part of the guidebook has this price, so staff must enter it.
    prices: [{}]
  transfer-charge:
    name: Transfer charge
    description: Passing the service to a new customer.
    kind: charge
    paragraph: E.16
    prices: []
  restoration:
    name: Restoration
    description: Turning service back on after the carrier suspended it.
    kind: charge
    paragraph: E.15.a
    prices: []
  eas-additive:
    name: EAS additive
    description: The charge for a wider local calling area, in exchanges that have one.
    paragraph: D.2
    prices: []
  common-line-charge:
    name: End user common line
    description: The federal EUCL charge on each voice line.
    kind: charge
    paragraph: G.5
    prices: []
