code: mo-digiline
name: DigiLine
state: MO
time_zone: America/Chicago
source: Missouri guidebook, DigiLine Service
description: >-
  Basic rate ISDN: one line with two 64 Kbps channels for voice, data or packet calls, and optional calling features.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24]
    paragraph: F.2
  price-lock:
    kind: price-lock
    elements: [basic-rate-interface]
    decreases_passed_on: true
    paragraph: F.2
  expiry:
    kind: expiry
    paragraph: F.4
  one-interface:
    kind: quantity
    elements: [basic-rate-interface]
    at_least: 1
    at_most: 1
    paragraph: L.1
    note: Each interface is a service of its own.
  network-rate-element:
    kind: quantity
    elements: [flat-b-channel, usage-package, packet-b-channel]
    at_least: 1
    paragraph: L.2
  two-b-channels:
    kind: quantity
    elements: [flat-b-channel, usage-package, packet-b-channel]
    at_most: 2
    paragraph: B
    note: Measured usage takes up at least one channel.
  one-package:
    kind: quantity
    elements: [usage-package]
    at_most: 1
    paragraph: K.2.a
  flat-or-measured:
    kind: excludes
    elements: [flat-b-channel]
    others: [usage-package]
    paragraph: K.2.a
  one-extension-equipment:
    kind: quantity
    elements: [link-extension-equipment]
    at_most: 1
    orders_only: true
    paragraph: E.6.b, L.1
  one-extension-facility:
    kind: quantity
    elements: [link-extension-facility]
    at_most: 1
    orders_only: true
    paragraph: E.6.b, L.1
  extension-facility:
    kind: requires
    elements: [link-extension-facility]
    any_of: [link-extension-equipment]
    orders_only: true
    paragraph: E.6.b, L.1
    note: The equipment may stand alone, as it does for service from a foreign office.
  features-per-channel:
    kind: capacity
    elements: &features [additional-call-offering, analog-hunt-member, automatic-callback, automatic-recall, basic-ekts,
      cach-ekts, forward-no-answer, forward-busy, forward-variable, call-pickup, call-transfer-disconnect, caller-id,
      call-trace, delayed-ringing, distinctive-ringing, hunt-csd, hunt-csv, hunt-transfer-csd, message-waiting,
      remote-forwarding, secondary-number, selective-forwarding, selective-rejection, six-way-conference,
      speed-call-long, speed-call-short, three-way-conference]
    carried_by: {flat-b-channel: 1, usage-package: 2}
    separately: true
    ceiling: 2
    ceiling_lowered_by: [packet-b-channel]
    any_number_of: [secondary-number]
    orders_only: true
    paragraph: C, L.3
    note: Only a circuit-switched channel carries features. Measured usage is sold by the interface, so it may cover
      each channel that is not given over to packet data.
  call-report:
    kind: requires
    elements: [detailed-call-report]
    any_of: [usage-package]
    paragraph: L.2
  delayed-ringing:
    kind: requires
    elements: [delayed-ringing]
    any_of: [basic-ekts, cach-ekts]
    paragraph: L.3
  feature-order:
    kind: order-charge
    element: feature-order
    occasions: [change]
    elements: *features
    paragraph: L.3
  rate-element-change:
    kind: order-charge
    element: change-rate-element
    occasions: [change]
    elements: [flat-b-channel, usage-package, packet-b-channel]
    paragraph: L.4
    note: Adding or swapping one is charged, and merely giving one up is not.
  call-report-change:
    kind: order-charge
    element: service-charge
    occasions: [change]
    elements: [detailed-call-report]
    when: added-or-removed
    paragraph: L.2
    note: It is priced in another part of the guidebook.
  move-charge:
    kind: order-charge
    element: move
    occasions: [move]
    paragraph: G.1
  restoration:
    kind: order-charge
    element: restoration
    occasions: [restore]
    for_each: {flat-b-channel: 1, packet-b-channel: 1, usage-package: 2}
    paragraph: I.2
    note: It is priced in another part of the guidebook.
  package-changes:
    kind: requested-charge
    elements: [change-feature-package]
    only_with: [basic-ekts, cach-ekts]
    at_most_for_each: {flat-b-channel: 1, packet-b-channel: 1, usage-package: 2}
    ceiling: 2
    paragraph: L.4
  feature-changes:
    kind: requested-charge
    elements: [change-network-option]
    at_most_for_each: {flat-b-channel: 1, packet-b-channel: 1, usage-package: 2}
    ceiling: 2
    paragraph: L.4
    note: Adding a feature is not a change to one.
  packet-reports:
    kind: requested-charge
    elements: [packet-summary-report, packet-detailed-report]
    only_with: [packet-b-channel]
    owed_on_disconnect_day: true
    paragraph: L.2
  special-construction:
    kind: special-construction
    paragraph: J
  cancellation-costs:
    kind: cancellation-costs
    paragraph: K.1.a
  plan-change:
    kind: plan-change
    elements: [flat-b-channel, usage-package]
    also_between_elements: [usage-package]
    paragraph: K.2.b
  call-report-waits:
    kind: starts-next-period
    elements: [detailed-call-report]
    paragraph: L.2
  mid-term-conversion:
    kind: mid-term-conversion
    cost: free-to-a-longer-term
    paragraph: F.2
  move:
    kind: move
    installation: false
    free_if_required: true
    paragraph: G, E.6.c, E.6.d
  transfer:
    kind: transfer
    paragraph: H
  suspension:
    kind: suspension
    paragraph: I
  minimum-month:
    kind: minimum-month
    paragraph: F.1
  termination:
    kind: termination
    elements: [basic-rate-interface]
    paragraph: F.2
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 144
    paragraph: C
  replaced:
    kind: replacement-waiver
    speed: at-least-equal
    months_in_service: 6
    paragraph: F.3
  deferral:
    kind: deferral
    months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
    equal_parts: true
    fee: installment-fee
    paragraph: K.1.b
    note: The last installment takes the odd cents.
  calling-areas:
    kind: not-included
    text: Charges for extended calling areas, toll calls and service from a foreign office
    paragraph: L.2
  eas-priced-later:
    kind: priced-later
    elements: [eas-additive]
    paragraph: L.2
    note: The additives are printed in another part of the guidebook.
  measured:
    kind: measured-minutes
    allowances: {usage-package/a: 600, usage-package/b: 7200}
    paragraph: L.2
  calls-listed:
    kind: per-use
    element: detailed-call-report
    counts: call
    local_only: true
    paragraph: L.2
  traces:
    kind: per-use
    element: call-trace
    counts: trace
    paragraph: L.3
  packet:
    kind: packet-usage
    only_with: [packet-b-channel]
    setup: packet-setup
    kilosegment: packet-kilosegment
    whole_kilosegments: true
    paragraph: L.2

revisions:
  - effective: 2011-08-31
    reason: Terms are no longer sold or renewed.
    provisions:
      terms-closed:
        kind: term-closure
        months: [12, 24]
        paragraph: F.2
  - effective: 2012-11-01
    reason: Residences keep only the service that they have.
    provisions:
      residences-closed:
        kind: closure
        actions: [install, change, move]
        except_elements: [packet-summary-report, packet-detailed-report]
        customer_class: residence
        paragraph: Footnote 1
      no-transfers-to-residences:
        kind: closure
        actions: [transfer]
        customer_class: residence
        paragraph: Footnote 1

elements:
  basic-rate-interface:
    name: Basic rate interface
    description: "The ISDN line itself: two 64 Kbps B channels and a signaling channel."
    usoc: Z22 Z23
    paragraph: L.1
    prices:
      - {term: 0, monthly: 1575.00, first: 250.00, additional: 250.00}
      - {term: 12, monthly: 45.50, first: 125.00, additional: 125.00}
      - {term: 24, monthly: 45.50, first: 0.00, additional: 0.00}
  link-extension-equipment:
    name: Link extension equipment
    description: Office equipment needed to serve a site from a distant office.
    usoc: NC1
    paragraph: L.1
    prices: [{monthly: 36.00, first: 0.00, additional: 0.00}]
  link-extension-facility:
    name: Link extension facility
    description: The circuit from the site's own office to the distant one that serves it.
    usoc: OTVXX
    paragraph: L.1
    prices: [{monthly: 8.80, first: 0.00, additional: 0.00}]
  flat-b-channel:
    name: Flat-rate B channel
    description: Unmetered local voice and data calls on one channel.
    usoc: UFKB1 UFKB2
    paragraph: L.2
    prices: [{monthly: 334.00}]
  usage-package:
    name: Usage package
    description: A monthly allowance of local calling, with a price for each minute beyond it.
    usoc: OUOXA
    paragraph: L.2
    variants: {a: A, b: B}
    prices:
      - {variant: a, monthly: 0.00, per_use: 0.04}
      - {variant: b, monthly: 18.00, per_use: 0.02, usoc: OUOXB}
  detailed-call-report:
    name: Call detail report
    description: A monthly list of measured calls, with a charge for each call listed.
    paragraph: L.2
    prices: [{monthly: 1.00, per_use: 0.01}]
  packet-b-channel:
    name: Packet B channel
    description: One B channel given over to X.25 packet data.
    usoc: LTF3X LT43X
    paragraph: L.2
    prices: [{monthly: 45.00, first: 0.00, additional: 0.00}]
  packet-summary-report:
    name: Packet summary report
    description: One printed report of a month's packet totals.
    kind: charge
    usoc: SU2++
    paragraph: L.2
    prices: [{first: 100.00, additional: 100.00}]
  packet-detailed-report:
    name: Packet detail report
    description: One printed report of every packet session.
    kind: charge
    usoc: BDT
    paragraph: L.2
    prices: [{first: 200.00, additional: 200.00}]
  packet-setup:
    name: Packet call set-up
    description: Opening one packet session.
    kind: usage
    paragraph: L.2
    prices: [{per_use: 0.005}]
  packet-kilosegment:
    name: Packet kilosegment
    description: A thousand 64-byte segments of packet data.
    kind: usage
    paragraph: L.2
    prices: [{per_use: 0.20}]
  additional-call-offering:
    name: Additional call offering
    description: Announces a second voice call while the line is busy.
    usoc: NCO
    paragraph: L.3
    prices: [{monthly: 10.10, first: 0.00, additional: 0.00}]
  analog-hunt-member:
    name: Analog hunt member
    description: Puts an analog line in a hunt group.
    usoc: HGA
    paragraph: L.3
    prices: [{monthly: 3.00, first: 0.00, additional: 0.00}]
  automatic-callback:
    name: Automatic callback
    description: Returns the last incoming call.
    usoc: FKD
    paragraph: L.3
    prices: [{monthly: 4.00, first: 11.00, additional: 11.00}]
  automatic-recall:
    name: Automatic recall
    description: Keeps trying the last number dialed.
    usoc: FKA
    paragraph: L.3
    prices: [{monthly: 4.00, first: 6.50, additional: 6.50}]
  basic-ekts:
    name: Basic EKTS package
    description: Key-telephone features for sets with one appearance of each number.
    usoc: FPG1X
    paragraph: L.3
    prices: [{monthly: 12.00, first: 0.00, additional: 0.00}]
  cach-ekts:
    name: CACH EKTS package
    description: Key-telephone features for sets with several numbers and appearances.
    usoc: EFV1X
    paragraph: L.3
    prices: [{monthly: 15.00, first: 0.00, additional: 0.00}]
  forward-no-answer:
    name: Forwarding on no answer
    description: Passes on calls that ring too long.
    usoc: NQ6
    paragraph: L.3
    prices: [{monthly: 3.00, first: 0.00, additional: 0.00}]
  forward-busy:
    name: Forwarding on busy
    description: Passes on calls that find the line in use.
    usoc: NQ5
    paragraph: L.3
    prices: [{monthly: 3.00, first: 0.00, additional: 0.00}]
  forward-variable:
    name: Variable forwarding
    description: Passes every call to a number that the user sets.
    usoc: NVF
    paragraph: L.3
    prices: [{monthly: 4.35, first: 0.00, additional: 0.00}]
  call-pickup:
    name: Call pickup
    description: Answers a colleague's ringing line.
    usoc: N9H
    paragraph: L.3
    prices: [{monthly: 0.50, first: 0.00, additional: 0.00}]
  call-transfer-disconnect:
    name: Call transfer disconnect
    description: Joins two parties and lets the user hang up.
    usoc: NZJPK
    paragraph: L.3
    prices: [{monthly: 8.00, first: 0.00, additional: 0.00}]
  caller-id:
    name: Caller ID
    description: Shows the caller's name and number.
    usoc: ZCN
    paragraph: L.3
    prices: [{monthly: 8.50, first: 6.50, additional: 6.50}]
  call-trace:
    name: Call trace
    description: Has the carrier log the last incoming call. Each successful trace is charged.
    usoc: FKN
    paragraph: L.3
    prices: [{monthly: 0.00, first: 5.00, additional: 5.00, per_use: 8.00}]
  delayed-ringing:
    name: Delayed ringing
    description: Rings one key telephone first and another after a wait.
    usoc: NQG
    paragraph: L.3
    prices: [{monthly: 6.00, first: 0.00, additional: 0.00}]
  distinctive-ringing:
    name: Distinctive ringing
    description: A different ring for up to six callers.
    usoc: R8D
    paragraph: L.3
    prices: [{monthly: 6.00, first: 0.00, additional: 0.00}]
  hunt-csd:
    name: Data hunt group
    description: Finds a free line for an incoming data call.
    usoc: HTKPG
    paragraph: L.3
    prices: [{monthly: 2.80, first: 0.00, additional: 0.00}]
  hunt-csv:
    name: Voice hunt group
    description: Finds a free line for an incoming voice call.
    usoc: GXH
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 2.80, first: 0.00, additional: 0.00}]
  hunt-transfer-csd:
    name: Data hunt group transfer
    description: Diverts a data hunt group's calls to a standby group.
    usoc: HG2
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 1.00, first: 0.00, additional: 0.00}]
  message-waiting:
    name: Message waiting indicator
    description: Signals that there is voice mail.
    usoc: NZW
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 0.00, first: 0.00, additional: 0.00}]
  remote-forwarding:
    name: Remote control of forwarding
    description: Turns forwarding on or off from another telephone.
    usoc: RHA
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 2.75, first: 0.00, additional: 0.00}]
  secondary-number:
    name: Secondary number
    description: An extra number that rings on the same station.
    usoc: DO6
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 10.10, first: 0.00, additional: 0.00}]
  selective-forwarding:
    name: Selective forwarding
    description: Passes on calls from up to six chosen numbers.
    usoc: FKE
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 4.35, first: 14.00, additional: 14.00}]
  selective-rejection:
    name: Selective rejection
    description: Turns away calls from up to six chosen numbers.
    usoc: FKQ
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 4.00, first: 10.00, additional: 10.00}]
  six-way-conference:
    name: Six-way conference
    description: One call for up to six parties.
    usoc: NZ6
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 6.95, first: 0.00, additional: 0.00}]
  speed-call-long:
    name: Speed calling, long list
    description: Short codes for 30 numbers.
    usoc: NY3
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 8.70, first: 0.00, additional: 0.00}]
  speed-call-short:
    name: Speed calling, short list
    description: Short codes for six or ten numbers.
    usoc: NY6
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 4.35, first: 0.00, additional: 0.00}]
  three-way-conference:
    name: Three-way conference
    description: One call for three parties.
    usoc: NZ3
    paragraph: L.3
    note: Our copy lacks this USOC, so the Oklahoma and Texas one is used.
    prices: [{monthly: 4.35, first: 0.00, additional: 0.00}]
  feature-order:
    name: Feature order
    description: Charged once for an interface when an order adds features after installation.
    kind: charge
    paragraph: L.3
    prices: [{first: 14.50, additional: 14.50}]
  change-feature-package:
    name: Feature package change
    description: Altering a feature package, once for each channel on an order.
    kind: charge
    usoc: REA1G
    paragraph: L.4
    prices: [{first: 14.50, additional: 14.50}]
  change-network-option:
    name: Feature change
    description: Altering a feature, once for each channel on an order.
    kind: charge
    usoc: REA1H
    paragraph: L.4
    prices: [{first: 10.50, additional: 10.50}]
  change-rate-element:
    name: Rate element change
    description: Altering how an interface's channels are charged, once on an order.
    kind: charge
    usoc: REA1K
    paragraph: L.4
    prices: [{first: 14.50, additional: 14.50}]
  move:
    name: Move
    description: Taking the service to another address in the state.
    kind: charge
    usoc: NR91M
    paragraph: L.4
    prices: [{first: 250.00, additional: 250.00}]
  installment-fee:
    name: Installment fee
    description: Charged once for spreading an order's one-time charges.
    kind: charge
    paragraph: K.1.b
    prices: [{first: 5.00, additional: 5.00}]
  restoration:
    name: Restoration
    description: Turning service back on after the carrier suspended it.
    kind: charge
    paragraph: I.2
    prices: []
  eas-additive:
    name: EAS additive
    description: The charge for a wider local calling area, in exchanges that have one.
    paragraph: L.2
    prices: []
  service-charge:
    name: Service and equipment charge
    description: Starting or stopping the call detail report.
    kind: charge
    paragraph: L.2
    prices: []
