code: ok-intellinumber
name: IntelliNumber
state: OK
time_zone: America/Chicago
source: Oklahoma guidebook, IntelliNumber
description: >-
  One telephone number for a business with many branches. Each call goes to the branch that serves the caller's ZIP
  code, with options to route by time, date or percentage.

provisions:
  terms:
    kind: terms
    months: [0, 12, 36, 60]
    paragraph: C
    note: A term locks no price. It chooses the column for the price of a call.
  expiry:
    kind: expiry
    paragraph: C
  number:
    kind: quantity
    elements: [number]
    at_least: 1
    paragraph: C
  trade-area:
    kind: quantity
    elements: [trade-area]
    at_least: 1
    paragraph: A.a
  allocation:
    kind: requires
    elements: [allocation-routing]
    any_of: [time-routing, date-routing]
    paragraph: A.d
  businesses-only:
    kind: eligibility
    customer_class: business
    paragraph: B.1
  zip-reload:
    kind: order-charge
    element: zip-reload
    occasions: [change]
    elements: [trade-area, zip-mapping, zip-change-9-digit, zip-change-5-digit]
    when: added-or-removed
    once_an_order: true
    paragraph: C
  changes-on-request:
    kind: requested-charge
    elements: [number-change, logic-change, zip-change-9-digit, zip-change-5-digit]
    paragraph: C
  work-on-every-area:
    kind: requested-charge
    elements: [zip-mapping, zip-refresh]
    for_each: {trade-area: 1}
    paragraph: C
  reload-on-request:
    kind: requested-charge
    elements: [zip-reload]
    ceiling: 1
    paragraph: C
  script-changes:
    kind: requested-charge
    elements: [script-change]
    only_with: [default-announcement]
    paragraph: D
  screening-changes:
    kind: requested-charge
    elements: [screening-change]
    only_with: [screening]
    paragraph: D
  routing:
    kind: routing
    trade_area: trade-area
    shared_area: shared-trade-area
    time_routing: time-routing
    date_routing: date-routing
    allocation: allocation-routing
    logic_change: logic-change
    reload: zip-reload
    mapping: zip-mapping
    long_change: zip-change-9-digit
    short_change: zip-change-5-digit
    refresh: zip-refresh
    prompt: number-prompt
    announcement: default-announcement
    screening: screening
    paragraph: A, C
    note: >-
      An occurrence is one number that has the option. Mapping is charged only when the first long ZIP code appears,
      and then in place of mapping changes. Screening is not described, so we take it to stop calls from outside every
      trade area.
  commitment:
    kind: usage-commitment
    paragraph: B.9, C
  tiers:
    kind: volume-tiers
    tiers: {completed-call/1-4999: 1, completed-call/5000-19999: 5000, completed-call/20000-49999: 20000,
      completed-call/50000+: 50000}
    paragraph: C
  toll:
    kind: not-included
    text: Toll charges for calls routed beyond the local area
    paragraph: B.4

revisions:
  - effective: 2009-10-15
    reason: The service is kept only for existing customers at their present sites.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, move]
        paragraph: Footnote 1
        note: Existing customers may still change their routing and renew.
      no-further-numbers:
        kind: closure
        actions: [change]
        elements: [number]
        paragraph: Footnote 1

elements:
  number:
    name: IntelliNumber
    description: The one published number that callers dial.
    usoc: SNR
    paragraph: D
    prices: [{monthly: 572.00, first: 525.00, additional: 525.00}]
  trade-area:
    name: Trade area
    description: A set of ZIP codes whose calls go to the same place.
    usoc: R7ECX
    paragraph: D
    prices: [{monthly: 323.00}]
  number-change:
    name: Number change
    description: Swapping the published number for another.
    kind: charge
    usoc: REANY
    paragraph: D
    prices: [{first: 95.00, additional: 95.00}]
  number-prompt:
    name: Number prompt
    description: Asks an unidentified caller for their number, so that the call can be routed.
    usoc: RZQPN
    paragraph: D
    prices: [{monthly: 28.00, first: 115.00, additional: 115.00}]
  default-announcement:
    name: Default announcement
    description: The customer's own recording for calls that match no trade area.
    usoc: RZAPN
    paragraph: D
    prices: [{monthly: 50.00, first: 355.00, additional: 355.00}]
  script-change:
    name: Announcement change
    description: Recording a new default announcement.
    kind: charge
    usoc: RCHAA
    paragraph: D
    prices: [{first: 355.00, additional: 355.00}]
  screening:
    name: Trade area screening
    description: Plays a standard message to calls that are screened out, in place of routing them.
    usoc: RZXPN
    paragraph: D
    prices: [{monthly: 75.00, first: 65.00, additional: 65.00}]
  screening-change:
    name: Screening change
    description: Altering what is screened.
    kind: charge
    usoc: RCHAN
    paragraph: D
    prices: [{first: 65.00, additional: 65.00}]
  zip-reload:
    name: ZIP code reload
    description: Charged once on an order that alters the ZIP code routing.
    kind: charge
    usoc: NR9ZA
    paragraph: D
    prices: [{first: 25.00, additional: 25.00}]
  time-routing:
    name: Time and weekday routing
    description: A weekly schedule on one number.
    usoc: RZ9PN
    paragraph: D
    prices: [{monthly: 323.00, first: 12.00, additional: 12.00}]
  date-routing:
    name: Date routing
    description: Other destinations for one number on up to ten dates.
    usoc: RZ3PN
    paragraph: D
    prices: [{monthly: 8.00, first: 12.00, additional: 12.00}]
  allocation-routing:
    name: Allocation routing
    description: Splits a schedule's or a date's calls among destinations by percentage.
    usoc: RZ5PN
    paragraph: D
    prices: [{monthly: 5.00, first: 12.00, additional: 12.00}]
  shared-trade-area:
    name: Shared trade area
    description: Splits one trade area's calls among destinations by percentage.
    usoc: RZ5PA
    paragraph: D
    prices: [{monthly: 10.00, first: 25.00, additional: 25.00}]
  logic-change:
    name: Routing logic change
    description: Altering one routing option in one place.
    kind: charge
    usoc: NR9EE
    paragraph: D
    prices: [{first: 12.00, additional: 12.00}]
  zip-mapping:
    name: ZIP code mapping
    description: Preparing one trade area for routing by more than five digits.
    kind: charge
    usoc: ZR9ZB
    paragraph: D
    prices: [{first: 75.00, additional: 75.00}]
  zip-change-9-digit:
    name: Mapping change, long ZIP codes
    description: Altering a trade area in a plan that uses six to nine digits.
    kind: charge
    usoc: REANZ
    paragraph: D
    note: Our copy lacks the number of digits here, so it comes from paragraph C.
    prices: [{first: 61.00, additional: 61.00}]
  zip-change-5-digit:
    name: Mapping change, five-digit ZIP codes
    description: Altering a trade area in a plan that uses five digits only.
    kind: charge
    usoc: REAN1
    paragraph: D
    note: Our copy lacks the number of digits here, so it comes from paragraph C.
    prices: [{first: 20.00, additional: 20.00}]
  zip-refresh:
    name: ZIP code refresh
    description: Bringing one trade area up to date with the postal service's codes.
    kind: charge
    usoc: NR9ZC
    paragraph: D
    prices: [{first: 43.00, additional: 43.00}]
  completed-call:
    name: Completed call
    description: One routed call that was answered. The month's volume and the term choose the price.
    kind: usage
    paragraph: D
    variants:
      1-4999: 1 to 4,999 calls
      5000-19999: 5,000 to 19,999 calls
      20000-49999: 20,000 to 49,999 calls
      50000+: 50,000 calls or more
    prices:
      - {variant: 1-4999, term: 0, per_use: 0.08}
      - {variant: 1-4999, term: 12, per_use: 0.0784}
      - {variant: 1-4999, term: 36, per_use: 0.076}
      - {variant: 1-4999, term: 60, per_use: 0.072}
      - {variant: 5000-19999, term: 0, per_use: 0.07}
      - {variant: 5000-19999, term: 12, per_use: 0.0686}
      - {variant: 5000-19999, term: 36, per_use: 0.0665}
      - {variant: 5000-19999, term: 60, per_use: 0.063}
      - {variant: 20000-49999, term: 0, per_use: 0.06}
      - {variant: 20000-49999, term: 12, per_use: 0.0588}
      - {variant: 20000-49999, term: 36, per_use: 0.057}
      - {variant: 20000-49999, term: 60, per_use: 0.054}
      - {variant: 50000+, term: 0, per_use: 0.05}
      - {variant: 50000+, term: 12, per_use: 0.049}
      - {variant: 50000+, term: 36, per_use: 0.0475}
      - {variant: 50000+, term: 60, per_use: 0.045}
