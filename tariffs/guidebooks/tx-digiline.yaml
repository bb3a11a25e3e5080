code: tx-digiline
name: DigiLine
state: TX
time_zone: America/Chicago
source: Texas guidebook, DigiLine Service
description: >-
  Basic rate ISDN: one line with two 64 Kbps channels for voice, data or packet calls, and optional calling features.

provisions:
  terms:
    kind: terms
    months: [0, 12, 24]
    paragraph: A.6.b
  price-lock:
    kind: price-lock
    elements: [basic-rate-interface, link-extension-equipment]
    decreases_passed_on: true
    paragraph: A.6.b
  expiry:
    kind: expiry
    paragraph: A.6.d
  packet-obsolete:
    kind: closure
    actions: [install, change, move]
    elements: [packet-d-channel, packet-on-demand]
    paragraph: A.1
    note: No date is printed, so they are closed from the beginning. Packet data on a B channel stays open.
  one-interface:
    kind: quantity
    elements: [basic-rate-interface, occasional-interface]
    at_least: 1
    at_most: 1
    paragraph: B.3
    note: Each interface is a service of its own.
  network-rate-element:
    kind: quantity
    elements: [flat-b-channel, flat-two-b-channels, ems-b-channel, ems-two-b-channels, usage-package, plexar-trunk,
      plexar-trunk-ems, packet-b-channel, packet-d-channel]
    at_least: 1
    paragraph: B.3
  two-b-channels:
    kind: quantity
    elements: [flat-b-channel, flat-two-b-channels, ems-b-channel, ems-two-b-channels, usage-package, packet-b-channel]
    count_double: [flat-two-b-channels, ems-two-b-channels]
    at_most: 2
    paragraph: A.1
    note: Measured usage takes up at least one channel.
  one-package:
    kind: quantity
    elements: [usage-package]
    at_least: 1
    at_most: 1
    only_with: [occasional-interface]
    paragraph: B.2.a
  package-needs-plan:
    kind: requires
    elements: [usage-package]
    any_of: [occasional-interface]
    paragraph: B.2.a
    note: The footnote that ties the packages to packet channels is read as a stray copy of the one for packet package
      I, since B.2.d rules out the on-demand channel that it names.
  flat-or-measured:
    kind: excludes
    elements: [flat-b-channel, flat-two-b-channels, ems-b-channel, ems-two-b-channels]
    others: [usage-package]
    paragraph: B.2.a
  occasional-without-packet:
    kind: excludes
    elements: [occasional-interface]
    others: [packet-b-channel, packet-on-demand]
    paragraph: B.2.d
  ems-replaces-flat:
    kind: excludes
    elements: [ems-b-channel, ems-two-b-channels]
    others: [flat-b-channel, flat-two-b-channels]
    paragraph: B.3
  eacs-on-flat:
    kind: capacity
    elements: [eacs-additive]
    carried_by: {flat-b-channel: 1, flat-two-b-channels: 2}
    paragraph: B.3
  eacs-one-exchange:
    kind: one-variant
    elements: [eacs-additive]
    wording: for the same exchange
    orders_only: true
    paragraph: B.3
    note: The additive is that of the exchange which serves the line.
  eacs-on-a-pair:
    kind: quantity
    elements: [eacs-additive]
    at_least: 2
    at_most: 2
    or_none: true
    only_with: [flat-two-b-channels]
    orders_only: true
    paragraph: B.3
    note: Two channels that share a number pay twice the additive.
  one-extension-equipment:
    kind: quantity
    elements: [link-extension-equipment]
    at_most: 1
    orders_only: true
    paragraph: A.5.f.4, B.3
  one-extension-facility:
    kind: quantity
    elements: [link-extension-facility]
    at_most: 1
    orders_only: true
    paragraph: A.5.f.4, B.3
  extension-facility:
    kind: requires
    elements: [link-extension-facility]
    any_of: [link-extension-equipment]
    orders_only: true
    paragraph: A.5.f.4, B.3
    note: The equipment may stand alone, as it does for service from a foreign office.
  transfer-disconnect:
    kind: excludes
    elements: [call-transfer-disconnect]
    others: [ems-b-channel, ems-two-b-channels, plexar-trunk-ems, eacs-additive/midland, eacs-additive/odessa,
      eacs-additive/rockwall]
    paragraph: A.5.i
    note: EACS is mandatory in Alvin, so the feature is allowed there.
  features-per-channel:
    kind: capacity
    elements: &features [additional-call-offering, analog-hunt-member, automatic-callback, automatic-recall, basic-ekts,
      cach-ekts, forward-no-answer, forward-busy, forward-variable, call-pickup, call-transfer-disconnect, caller-id,
      call-trace, delayed-ringing, distinctive-ringing, hunt-csd, hunt-csv, hunt-transfer-csd, message-waiting,
      remote-forwarding, secondary-number, selective-forwarding, selective-rejection, six-way-conference,
      speed-call-long, speed-call-short, three-way-conference, plexar-station-calling, callback-on-busy,
      plexar-caller-id, plexar-call-pickup, priority-calling]
    carried_by: {flat-b-channel: 1, ems-b-channel: 1, flat-two-b-channels: 2, ems-two-b-channels: 2,
      usage-package: 2, plexar-trunk: 2, plexar-trunk-ems: 2}
    separately: true
    ceiling: 2
    ceiling_lowered_by: [packet-b-channel]
    any_number_of: [secondary-number]
    orders_only: true
    paragraph: A.3, B.3
    note: Only a circuit-switched channel carries features. Measured usage and Plexar trunks are not sold by the
      channel, so they may cover each one that is not given over to packet data.
  ekts-features:
    kind: requires
    elements: [secondary-number, six-way-conference]
    any_of: [basic-ekts, cach-ekts]
    paragraph: B.3
  plexar-features:
    kind: requires
    elements: [callback-on-busy, plexar-caller-id, plexar-call-pickup, priority-calling]
    any_of: [plexar-station-calling]
    paragraph: B.3
    note: The Plexar II station rate, which would also do, is priced elsewhere.
  on-demand-packet:
    kind: capacity
    elements: [packet-on-demand]
    carried_by: {flat-b-channel: 1, ems-b-channel: 1, flat-two-b-channels: 2, ems-two-b-channels: 2}
    paragraph: B.3
  one-d-channel:
    kind: quantity
    elements: [packet-d-channel]
    at_most: 1
    paragraph: A.1
  packet-options:
    kind: requires
    elements: [packet-package-2, closed-user-group, local-charge-prevention, permanent-virtual-circuit]
    any_of: [packet-b-channel, packet-d-channel, packet-on-demand]
    paragraph: B.3
  packet-package-1:
    kind: requires
    elements: [packet-package-1]
    any_of: [packet-d-channel, packet-on-demand]
    paragraph: B.3
  foreign-office-mileage:
    kind: requires
    elements: [foreign-office-quarter-mile]
    any_of: [foreign-office-facility]
    paragraph: B.3
  no-fiber:
    kind: no-fiber
    paragraph: A.2.a
  plexar-existing-systems:
    kind: closure
    actions: [install, change]
    elements: [plexar-trunk, plexar-trunk-ems, plexar-station-calling, callback-on-busy, plexar-caller-id,
      plexar-call-pickup, priority-calling]
    except_tags: [plexar]
    except_for_holders: true
    paragraph: A.2.b
    note: Tag an account plexar if it has a system that was there before.
  plexar-stays-in-its-office:
    kind: closure
    actions: [move]
    elements: [plexar-trunk, plexar-trunk-ems, plexar-station-calling, callback-on-busy, plexar-caller-id,
      plexar-call-pickup, priority-calling]
    except_same_office: true
    paragraph: A.2.b
  feature-order:
    kind: order-charge
    element: feature-order
    occasions: [install, change]
    elements: [additional-call-offering, automatic-callback, automatic-recall, forward-no-answer, forward-busy,
      forward-variable, caller-id, hunt-csd, hunt-csv, message-waiting, remote-forwarding, selective-forwarding,
      selective-rejection, six-way-conference, speed-call-long, speed-call-short, three-way-conference,
      closed-user-group, local-charge-prevention, permanent-virtual-circuit]
    paragraph: B.3
  rate-element-change:
    kind: order-charge
    element: change-rate-element
    occasions: [change]
    elements: [flat-b-channel, flat-two-b-channels, ems-b-channel, ems-two-b-channels, usage-package, packet-b-channel]
    when: replaced
    paragraph: B.3
    note: Only swapping one for another is a change. Adding one pays its own installation charge.
  service-connection:
    kind: order-charge
    element: service-connection
    occasions: [install]
    paragraph: B.3
    note: It is priced in another part of the guidebook.
  restoration:
    kind: order-charge
    element: restoration
    occasions: [restore]
    for_each: {flat-b-channel: 1, ems-b-channel: 1, packet-b-channel: 1, flat-two-b-channels: 2, ems-two-b-channels: 2,
      usage-package: 2, packet-d-channel: 1}
    paragraph: A.10.a
    note: It is priced in another part of the guidebook.
  feature-changes:
    kind: requested-charge
    elements: [change-network-option]
    paragraph: B.3
  national-isdn:
    kind: requested-charge
    elements: [change-to-national-isdn]
    ceiling: 1
    paragraph: A.13.c
  packet-reports:
    kind: requested-charge
    elements: [packet-summary-report, packet-detailed-report]
    only_with: [packet-b-channel, packet-d-channel, packet-on-demand]
    owed_on_disconnect_day: true
    paragraph: B.3
  special-construction:
    kind: special-construction
    paragraph: A.7.a
  cancellation-costs:
    kind: cancellation-costs
    paragraph: B.1.a
  plan-change:
    kind: plan-change
    elements: [basic-rate-interface, occasional-interface, flat-b-channel, flat-two-b-channels, ems-b-channel,
      ems-two-b-channels, usage-package]
    also_between_elements: [basic-rate-interface, occasional-interface, usage-package]
    paragraph: B.2.c
  mid-term-conversion:
    kind: mid-term-conversion
    cost: free-to-a-longer-term
    paragraph: A.6.b
  move-in-office:
    kind: move
    office: same
    installation: false
    deferred_charges_fall_due: true
    free_if_required: true
    paragraph: A.8.b
    note: A.6.e mentions a move charge that the sheet does not price, so none is made.
  move-to-other-office:
    kind: move
    office: other
    deferred_charges_fall_due: true
    restarts_minimum_month: true
    free_if_required: true
    paragraph: A.8.a, A.6.e, A.5.f.5
  transfer:
    kind: transfer
    paragraph: A.9
  transfer-charge:
    kind: order-charge
    element: transfer-charge
    occasions: [transfer]
    paragraph: A.9
    note: It is priced in another part of the guidebook.
  suspension:
    kind: suspension
    paragraph: A.10
  minimum-month:
    kind: minimum-month
    paragraph: A.6.a
  termination:
    kind: termination
    elements: [basic-rate-interface, link-extension-equipment]
    paragraph: A.6.c
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 144
    paragraph: A.3
  extension-not-needed-after-move:
    kind: circumstance-waiver
    elements: [link-extension-equipment]
    when: moving
    paragraph: A.6.f
  extension-ended-by-carrier:
    kind: circumstance-waiver
    elements: [link-extension-equipment]
    when: the-carrier-requires-it
    paragraph: A.6.f
  deferral:
    kind: deferral
    months: [12]
    factors: {12: 0.0875}
    new_service_only: true
    balance: principal
    paragraph: B.1.c
  foreign-office-distance:
    kind: mileage
    element: foreign-office-quarter-mile
    units_per_mile: 4
    paragraph: B.3
  calling-areas:
    kind: not-included
    text: Charges for other calling plans, toll calls and foreign exchange service
    paragraph: A.5.c, A.7.c
  ems-discount:
    kind: term-discount
    name: EMS term discount
    elements: [ems-b-channel, ems-two-b-channels, plexar-trunk-ems]
    percent_by_months: {12: 25, 24: 26, 36: 28, 48: 29, 60: 31}
    switching_percent: 55
    renewals: 2
    paragraph: A.14
    note: Termination is reckoned on the discounted price, which is the one that the customer pays.
  e-rate:
    kind: granted-discount
    name: E-Rate
    tags: [e-rate]
    paragraph: A.12
    note: It reduces monthly, one-time and usage charges, and not termination.
  measured:
    kind: measured-minutes
    allowances: {usage-package/a: 15, usage-package/b: 60, usage-package/c: 120}
    paragraph: B.3
  traces:
    kind: per-use
    element: call-trace
    counts: trace
    paragraph: B.3
  packet:
    kind: packet-usage
    only_with: [packet-b-channel, packet-d-channel, packet-on-demand]
    setup: packet-setup
    kilosegment: packet-kilosegment
    no_setup_with: [permanent-virtual-circuit]
    paragraph: B.3
    note: The footnote rounds to a whole segment, not a whole kilosegment, and is followed as printed.

revisions:
  - effective: 1996-05-22
    reason: The Occasional User Plan is kept only for its existing customers.
    provisions:
      occasional-user-closed:
        kind: closure
        actions: [install, change, move]
        elements: [occasional-interface]
        paragraph: B.2
  - effective: 2011-08-31
    reason: Terms are no longer sold or renewed.
    provisions:
      ems-discount:
        kind: term-discount
        name: EMS term discount
        elements: [ems-b-channel, ems-two-b-channels, plexar-trunk-ems]
        percent_by_months: {12: 25, 24: 26, 36: 28, 48: 29, 60: 31}
        switching_percent: 55
        renewals: 2
        closed: true
        paragraph: A.14
      terms-closed:
        kind: term-closure
        months: [12, 24]
        paragraph: A.6
  - effective: 2018-05-25
    reason: Residences keep only the service that they have.
    provisions:
      residences-closed:
        kind: closure
        actions: [install, change, move]
        except_elements: [packet-summary-report, packet-detailed-report]
        customer_class: residence
        paragraph: A.2.d
      no-transfers-to-residences:
        kind: closure
        actions: [transfer]
        customer_class: residence
        paragraph: A.2.d

elements:
  basic-rate-interface:
    name: Basic rate interface
    description: "The ISDN line itself: two 64 Kbps B channels and a signaling channel."
    usoc: Z2D Z2DAX Z23 Z23AX
    paragraph: B.3
    prices:
      - {term: 0, monthly: 1575.00, first: 250.00, additional: 250.00}
      - {term: 12, monthly: 31.00, first: 125.00, additional: 125.00}
      - {term: 24, monthly: 31.00, first: 0.00, additional: 0.00}
  foreign-office-quarter-mile:
    name: Foreign office quarter mile
    description: Distance to a serving office of the customer's choosing.
    usoc: JZHSJ
    paragraph: B.3
    prices: [{monthly: 0.25, first: 0.00, additional: 0.00}]
  foreign-office-facility:
    name: Foreign office facility
    description: The circuit to a serving office of the customer's choosing.
    usoc: XTN
    paragraph: B.3
    prices: [{monthly: 68.75, first: 210.00, additional: 180.00}]
  link-extension-equipment:
    name: Link extension equipment
    description: Office equipment needed to serve a site from a distant office.
    paragraph: B.3
    prices:
      - {term: 0, monthly: 0.00, first: 0.00, additional: 0.00}
      - {term: 12, monthly: 0.00, first: 0.00, additional: 0.00}
      - {term: 24, monthly: 0.00, first: 0.00, additional: 0.00}
  link-extension-facility:
    name: Link extension facility
    description: The circuit from the site's own office to the distant one that serves it.
    usoc: OTVXX
    paragraph: B.3
    prices: [{monthly: 0.00, first: 0.00, additional: 0.00}]
  occasional-interface:
    name: Occasional User interface
    description: The ISDN line under the old plan for light use.
    usoc: Z22 Z22AX
    paragraph: B.3
    prices: [{monthly: 15.00}]
  flat-b-channel:
    name: Flat-rate B channel
    description: Unmetered local voice and data calls on one channel.
    usoc: UFKB1 UEKB1
    paragraph: B.3
    prices: [{monthly: 334.00, first: 0.00, additional: 0.00}]
  flat-two-b-channels:
    name: Flat-rate pair of B channels
    description: Unmetered local calls on both channels, which share one number.
    usoc: UFKB2 UEKB2
    paragraph: B.3
    prices: [{monthly: 666.00, first: 15.00, additional: 0.00}]
  ems-b-channel:
    name: EMS B channel
    description: Unmetered calls across the metropolitan area on one channel.
    usoc: UOKB1
    paragraph: B.3
    variants: {tier-1: Tier 1, tier-2: Tier 2}
    prices:
      - {variant: tier-1, monthly: 70.80, first: 0.00, additional: 0.00}
      - {variant: tier-2, monthly: 81.60, first: 0.00, additional: 0.00}
  ems-two-b-channels:
    name: EMS pair of B channels
    description: Unmetered metropolitan calls on both channels, which share one number.
    usoc: UOKB2
    paragraph: B.3
    variants: {tier-1: Tier 1, tier-2: Tier 2}
    prices:
      - {variant: tier-1, monthly: 141.40, first: 0.00, additional: 0.00}
      - {variant: tier-2, monthly: 163.30, first: 0.00, additional: 0.00}
  eacs-additive:
    name: EACS additive
    description: Widens one flat-rate channel's calling area.
    usoc: EO4YA
    paragraph: B.3
    variants: {alvin: Alvin, midland: Midland, odessa: Odessa, rockwall: Rockwall}
    prices:
      - {variant: alvin, monthly: 24.00, usoc: ECAYA}
      - {variant: midland, monthly: 13.80}
      - {variant: odessa, monthly: 13.80}
      - {variant: rockwall, monthly: 46.60, usoc: FRTOD}
  plexar-trunk:
    name: Plexar trunk equivalent
    description: One simulated access line of a Plexar system.
    usoc: T1M1X T1M0X T1MCX
    paragraph: B.3
    prices: [{monthly: 39.10}]
  plexar-trunk-ems:
    name: Plexar EMS trunk equivalent
    description: One simulated access line of a Plexar system, with metropolitan calling.
    usoc: T2X1X T2X0X T2XCX
    paragraph: B.3
    variants: {tier-1: Tier 1, tier-2: Tier 2}
    prices:
      - {variant: tier-1, monthly: 107.95}
      - {variant: tier-2, monthly: 120.40}
  usage-package:
    name: Occasional User package
    description: A small monthly allowance of local calling, with a price for each minute beyond it.
    usoc: OUOXA
    paragraph: B.3
    variants: {a: A, b: B, c: C}
    prices:
      - {variant: a, monthly: 0.00, per_use: 0.25}
      - {variant: b, monthly: 10.00, per_use: 0.15, usoc: OUOXB}
      - {variant: c, monthly: 15.00, per_use: 0.10, usoc: OUOXC}
  packet-b-channel:
    name: Packet B channel
    description: One B channel given over to X.25 packet data.
    usoc: LTQ3X LTH3X LTF3X LT43X
    paragraph: B.3
    prices: [{monthly: 115.00, first: 0.00, additional: 0.00}]
  packet-d-channel:
    name: Packet D channel
    description: Slow X.25 packet data on the signaling channel.
    usoc: LTQ4X LTH4X LTF4X LT44X
    paragraph: B.3
    prices: [{monthly: 2.00, first: 0.00, additional: 0.00}]
  packet-on-demand:
    name: On-demand packet B channel
    description: Lets a circuit channel carry packet data call by call.
    usoc: LTQ7X
    paragraph: B.3
    prices: [{monthly: 10.35, first: 9.50, additional: 9.50}]
  packet-summary-report:
    name: Packet summary report
    description: One printed report of a month's packet totals.
    kind: charge
    usoc: SU2++
    paragraph: B.3
    note: Our copy runs the two reports together. The lower price is read as the summary and the higher as the detail.
    prices: [{first: 70.00, additional: 70.00}]
  packet-detailed-report:
    name: Packet detail report
    description: One printed report of every packet session.
    kind: charge
    usoc: BDT
    paragraph: B.3
    note: Our copy runs the two reports together. The lower price is read as the summary and the higher as the detail.
    prices: [{first: 75.00, additional: 75.00}]
  packet-setup:
    name: Packet call set-up
    description: Opening one packet session.
    kind: usage
    paragraph: B.3
    prices: [{per_use: 0.005}]
  packet-kilosegment:
    name: Packet kilosegment
    description: A thousand 64-byte segments of packet data.
    kind: usage
    paragraph: B.3
    prices: [{per_use: 0.20}]
  additional-call-offering:
    name: Additional call offering
    description: Announces a second voice call while the line is busy.
    usoc: NCO
    paragraph: B.3
    prices: [{monthly: 3.25, first: 0.00, additional: 0.00}]
  analog-hunt-member:
    name: Analog hunt member
    description: Puts an analog line in a hunt group.
    usoc: HGA
    paragraph: B.3
    prices: [{monthly: 2.00, first: 0.00, additional: 0.00}]
  automatic-callback:
    name: Automatic callback
    description: Returns the last incoming call.
    usoc: FKD
    paragraph: B.3
    prices: [{monthly: 4.00, first: 15.00, additional: 15.00}]
  automatic-recall:
    name: Automatic recall
    description: Keeps trying the last number dialed.
    usoc: FKA
    paragraph: B.3
    prices: [{monthly: 4.00, first: 9.00, additional: 9.00}]
  basic-ekts:
    name: Basic EKTS package
    description: Key-telephone features for sets with one appearance of each number.
    usoc: FPG1X
    paragraph: B.3
    prices: [{monthly: 4.95, first: 1.00, additional: 1.00}]
  cach-ekts:
    name: CACH EKTS package
    description: Key-telephone features for sets with several numbers and appearances.
    usoc: EFV1X
    paragraph: B.3
    prices: [{monthly: 7.95, first: 5.00, additional: 5.00}]
  forward-no-answer:
    name: Forwarding on no answer
    description: Passes on calls that ring too long.
    usoc: NQ6
    paragraph: B.3
    prices: [{monthly: 3.00, first: 0.00, additional: 0.00}]
  forward-busy:
    name: Forwarding on busy
    description: Passes on calls that find the line in use.
    usoc: NQ5
    paragraph: B.3
    prices: [{monthly: 3.00, first: 0.00, additional: 0.00}]
  forward-variable:
    name: Variable forwarding
    description: Passes every call to a number that the user sets.
    usoc: NVF
    paragraph: B.3
    prices: [{monthly: 3.50, first: 0.00, additional: 0.00}]
  call-pickup:
    name: Call pickup
    description: Answers a colleague's ringing line.
    usoc: N9H
    paragraph: B.3
    prices: [{monthly: 0.50, first: 0.00, additional: 0.00}]
  call-transfer-disconnect:
    name: Call transfer disconnect
    description: Joins two parties and lets the user hang up.
    usoc: NZJPK
    paragraph: B.3
    prices: [{monthly: 8.00, first: 0.00, additional: 0.00}]
  caller-id:
    name: Caller ID
    description: Shows the caller's name and number.
    usoc: ZCN
    paragraph: B.3
    prices: [{monthly: 6.25, first: 9.00, additional: 9.00}]
  call-trace:
    name: Call trace
    description: Has the carrier log the last incoming call. Each successful trace is charged.
    usoc: FKN
    paragraph: B.3
    prices: [{monthly: 0.00, first: 0.00, additional: 0.00, per_use: 10.00}]
  delayed-ringing:
    name: Delayed ringing
    description: Rings one key telephone first and another after a wait.
    usoc: NQG
    paragraph: B.3
    prices: [{monthly: 0.00, first: 2.00, additional: 2.00}]
  distinctive-ringing:
    name: Distinctive ringing
    description: A different ring for up to six callers.
    usoc: R8D
    paragraph: B.3
    prices: [{monthly: 6.00, first: 0.00, additional: 0.00}]
  hunt-csd:
    name: Data hunt group
    description: Finds a free line for an incoming data call.
    usoc: HTKPG
    paragraph: B.3
    prices: [{monthly: 2.00, first: 0.00, additional: 0.00}]
  hunt-csv:
    name: Voice hunt group
    description: Finds a free line for an incoming voice call.
    usoc: GXH
    paragraph: B.3
    prices: [{monthly: 2.00, first: 0.00, additional: 0.00}]
  hunt-transfer-csd:
    name: Data hunt group transfer
    description: Diverts a data hunt group's calls to a standby group.
    usoc: HG2
    paragraph: B.3
    prices: [{monthly: 1.00, first: 0.00, additional: 0.00}]
  message-waiting:
    name: Message waiting indicator
    description: Signals that there is voice mail.
    usoc: NZW
    paragraph: B.3
    prices: [{monthly: 0.50, first: 0.00, additional: 0.00}]
  remote-forwarding:
    name: Remote control of forwarding
    description: Turns forwarding on or off from another telephone.
    usoc: RHA
    paragraph: B.3
    prices: [{monthly: 2.75, first: 0.00, additional: 0.00}]
  secondary-number:
    name: Secondary number
    description: An extra number that rings on the same station.
    usoc: DO6
    paragraph: B.3
    prices: [{monthly: 1.00, first: 1.00, additional: 1.00}]
  selective-forwarding:
    name: Selective forwarding
    description: Passes on calls from up to six chosen numbers.
    usoc: FKE
    paragraph: B.3
    prices: [{monthly: 2.65, first: 19.00, additional: 19.00}]
  selective-rejection:
    name: Selective rejection
    description: Turns away calls from up to six chosen numbers.
    usoc: FKQ
    paragraph: B.3
    prices: [{monthly: 3.00, first: 13.50, additional: 13.50}]
  six-way-conference:
    name: Six-way conference
    description: One call for up to six parties.
    usoc: NZ6
    paragraph: B.3
    prices: [{monthly: 4.95, first: 2.00, additional: 2.00}]
  speed-call-long:
    name: Speed calling, long list
    description: Short codes for 30 numbers.
    usoc: NY3
    paragraph: B.3
    prices: [{monthly: 3.20, first: 0.00, additional: 0.00}]
  speed-call-short:
    name: Speed calling, short list
    description: Short codes for six or ten numbers.
    usoc: NY6
    paragraph: B.3
    prices: [{monthly: 2.50, first: 0.00, additional: 0.00}]
  three-way-conference:
    name: Three-way conference
    description: One call for three parties.
    usoc: NZ3
    paragraph: B.3
    prices: [{monthly: 2.50, first: 0.00, additional: 0.00}]
  callback-on-busy:
    name: Plexar callback on busy
    description: Rings back when a busy station in the group is free.
    usoc: AKH
    paragraph: B.3
    prices: [{monthly: 0.35, first: 0.00, additional: 0.00}]
  plexar-station-calling:
    name: Plexar station calling
    description: Short dialing within a Plexar I group.
    usoc: NZV
    paragraph: B.3
    prices: [{monthly: 0.50, first: 1.00, additional: 1.00}]
  plexar-caller-id:
    name: Plexar caller ID
    description: Shows the number of a caller in the same group.
    usoc: ND3
    paragraph: B.3
    prices: [{monthly: 0.85, first: 1.00, additional: 1.00}]
  plexar-call-pickup:
    name: Plexar call pickup
    description: Answers another station in the group.
    usoc: NZH
    paragraph: B.3
    prices: [{monthly: 0.50, first: 2.00, additional: 2.00}]
  priority-calling:
    name: Plexar priority calling
    description: Marks a call within the group as urgent.
    usoc: NCR
    paragraph: B.3
    prices: [{monthly: 0.50, first: 1.00, additional: 1.00}]
  packet-package-1:
    name: Packet package I
    description: A further logical channel, end point and number.
    usoc: PF61X
    paragraph: B.3
    prices: [{monthly: 1.00, first: 2.00, additional: 2.00}]
  packet-package-2:
    name: Packet package II
    description: Call barring in each direction, and hunting.
    usoc: PF62X
    paragraph: B.3
    prices: [{monthly: 0.50, first: 2.00, additional: 2.00}]
  closed-user-group:
    name: Closed user group
    description: Confines packet calls to a private group.
    usoc: GXM
    paragraph: B.3
    prices: [{monthly: 5.00, first: 0.00, additional: 0.00}]
  local-charge-prevention:
    name: Local charge prevention
    description: Stops packet calls from being charged to this end.
    usoc: RBP
    paragraph: B.3
    prices: [{monthly: 0.50, first: 0.00, additional: 0.00}]
  permanent-virtual-circuit:
    name: Permanent virtual circuit
    description: A packet connection that is always open, so it has no set-ups.
    usoc: GXP
    paragraph: B.3
    prices: [{monthly: 2.00, first: 0.00, additional: 0.00}]
  feature-order:
    name: Feature order
    description: Charged once for an interface when an order includes any of the footnoted features.
    kind: charge
    paragraph: B.3
    prices: [{first: 7.50, additional: 7.50}]
  change-network-option:
    name: Feature change
    description: Altering a feature, once for each channel on an order.
    kind: charge
    usoc: REA1G REA1H
    paragraph: B.3
    prices: [{monthly: 0.00, first: 6.00, additional: 6.00}]
  change-rate-element:
    name: Rate element change
    description: Altering how an interface's channels are charged, once on an order.
    kind: charge
    usoc: REA1K
    paragraph: B.3
    prices: [{monthly: 0.00, first: 13.00, additional: 13.00}]
  change-to-national-isdn:
    name: Change to National ISDN
    description: Moving an interface off proprietary ISDN in the same office.
    kind: charge
    usoc: NBQ
    paragraph: B.3
    prices: [{monthly: 0.00, first: 170.00, additional: 170.00}]
  service-connection:
    name: Service connection
    description: The carrier's general charge for connecting a service.
    kind: charge
    paragraph: B.3
    prices: []
  transfer-charge:
    name: Transfer charge
    description: Passing the service to a new customer.
    kind: charge
    paragraph: A.9
    prices: []
  restoration:
    name: Restoration
    description: Turning service back on after the carrier suspended it.
    kind: charge
    paragraph: A.10.a
    prices: []
