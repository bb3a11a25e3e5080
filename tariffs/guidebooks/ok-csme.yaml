code: ok-csme
name: CSME
state: OK
time_zone: America/Chicago
source: Oklahoma guidebook, Customized Switched Metro Ethernet Service
description: >-
  Customized Switched Metro Ethernet joins a customer's sites in one metropolitan area into a single Ethernet network,
  at 10 Mbps, 100 Mbps or 1 Gbps.

provisions:
  terms:
    kind: terms
    months: [0, 36, 60]
    paragraph: F.1
    note: Month-to-month is what the sheet calls the monthly extension rate.
  price-lock:
    kind: price-lock
    elements: [connection, subsequent-connection, repeater, ico-trunk]
    decreases_passed_on: true
    paragraph: F.2
  expiry:
    kind: expiry
    paragraph: F.4
  renewal-deadline:
    kind: renewal-deadline
    days: 90
    paragraph: F.4
  term-first:
    kind: term-closure
    months: [0]
    actions: [install]
    paragraph: F.1
  connection:
    kind: quantity
    elements: [connection]
    at_least: 1
    paragraph: D
  evcs-per-connection:
    kind: capacity
    elements: [evc]
    carried_by: {connection/10m: 8, connection/100m: 8, subsequent-connection: 8, connection/1g: 64}
    paragraph: B.6
  mac-blocks:
    kind: capacity
    elements: [mac-block]
    carried_by: {connection: 1, subsequent-connection: 1}
    paragraph: B.4
  one-band-a-port:
    kind: capacity
    elements: [direct-lec-mileage]
    carried_by: {connection: 1, subsequent-connection: 1}
    orders_only: true
    paragraph: D
  ico-mileage-10m:
    kind: capacity
    elements: [ico-trunk-mileage/10m]
    carried_by: {ico-trunk/10m: 1}
    paragraph: D
  ico-mileage-100m:
    kind: capacity
    elements: [ico-trunk-mileage/100m]
    carried_by: {ico-trunk/100m: 1}
    paragraph: D
  ico-mileage-1g:
    kind: capacity
    elements: [ico-trunk-mileage/1g]
    carried_by: {ico-trunk/1g: 1}
    paragraph: D
  ico-trunk-installation:
    kind: free-installation
    elements: [ico-trunk]
    months: [36, 60]
    new_service_only: true
    paragraph: E
    note: The footnote stands under the ICO trunk's table, so it waives nothing else.
  expedite:
    kind: order-charge
    element: expedite
    occasions: [expedite]
    for_each: {connection: 1, subsequent-connection: 1}
    only_what_is_installed: true
    paragraph: B.7
  cancellation:
    kind: order-charge
    element: order-cancellation
    occasions: [cancel]
    for_each: {connection: 1, subsequent-connection: 1}
    paragraph: B.8
  pending-change:
    kind: order-charge
    element: order-change
    occasions: [amend]
    paragraph: E
  service-change:
    kind: order-charge
    element: miscellaneous-change
    occasions: [change]
    elements: [connection, subsequent-connection, repeater, evc, mac-block, direct-lec-mileage, ico-trunk,
      ico-trunk-mileage]
    paragraph: E
    note: Merely giving something up is not charged.
  reconfiguration:
    kind: requested-charge
    elements: [miscellaneous-change]
    ceiling: 1
    paragraph: E
  special-construction:
    kind: special-construction
    paragraph: B.1
  mid-term-conversion:
    kind: mid-term-conversion
    cost: free
    paragraph: F.3
  move:
    kind: move
    one_at_a_time: true
    paragraph: F.7
  steps-up:
    kind: exchange
    elements: [connection, subsequent-connection]
    speeds: {connection/10m: 10000, connection/100m: 100000, connection/1g: 1000000,
      subsequent-connection/10m: 10000, subsequent-connection/100m: 100000}
    installation: true
    paragraph: B.14
  termination:
    kind: termination
    elements: [connection, subsequent-connection, repeater, ico-trunk]
    paragraph: F.6
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    by_element: {connection/10m: 10000, connection/100m: 100000, connection/1g: 1000000}
    paragraph: A
  faster-after-15-months:
    kind: replacement-waiver
    speed: higher
    months_in_service: 15
    months: [36]
    paragraph: F.8
  faster-after-18-months:
    kind: replacement-waiver
    speed: higher
    months_in_service: 18
    months: [60]
    paragraph: F.8
  switched-ethernet:
    kind: replacement-waiver
    speed: at-least-equal
    product: switched-ethernet
    shortest_term: 12
    months_in_service: 12
    paragraph: F.9
  direct-lec-distance:
    kind: mileage
    element: direct-lec-mileage
    bands: {0-10: 10, 10-25: 25, 25-35: 35, 35-50: 50}
    one_band_for: [connection, subsequent-connection]
    paragraph: E
  ico-trunk-distance:
    kind: mileage
    element: ico-trunk-mileage
    bands: {10-25: 25, 25-35: 35, 35-50: 50}
    free_miles: 10
    one_band_for: [ico-trunk]
    paragraph: E
  meet-point:
    kind: not-included
    text: Another carrier's charges for its part of a shared circuit
    paragraph: B.9
  outages:
    kind: outage-credit
    shortest_seconds: 10
    unit_seconds: 300
    numerator: 10
    denominator: 8640
    across_periods: true
    paragraph: B.16
    note: An outage of 10 seconds earns one unit, or that threshold would mean nothing. Tickets that overlap, or follow
      one another with no gap, are one outage.

revisions:
  - effective: 2013-11-15
    reason: The 60-month term is no longer sold.
    provisions:
      long-term-closed:
        kind: term-closure
        months: [60]
        paragraph: F.1
  - effective: 2018-11-30
    reason: The service is no longer sold, changed or renewed.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, change, move, renew, convert]
        paragraph: Preamble

elements:
  connection:
    name: Connection
    description: An Ethernet port at one location, with its access circuit and bandwidth.
    usoc: P9FYX
    paragraph: E
    variants: {10m: 10 Mbps, 100m: 100 Mbps, 1g: 1 Gbps}
    prices:
      - {variant: 10m, term: 0, monthly: 1550.00, first: 1600.00, additional: 1600.00}
      - {variant: 10m, term: 36, monthly: 1170.00, first: 1600.00, additional: 1600.00}
      - {variant: 10m, term: 60, monthly: 1100.00, first: 1600.00, additional: 1600.00}
      - {variant: 100m, term: 0, monthly: 2500.00, first: 1925.00, additional: 1925.00, usoc: P9FKX}
      - {variant: 100m, term: 36, monthly: 1665.00, first: 1925.00, additional: 1925.00, usoc: P9FKX}
      - {variant: 100m, term: 60, monthly: 1600.00, first: 1925.00, additional: 1925.00, usoc: P9FKX}
      - {variant: 1g, term: 0, monthly: 3900.00, first: 2500.00, additional: 2500.00, usoc: P9FLX}
      - {variant: 1g, term: 36, monthly: 3220.00, first: 2500.00, additional: 2500.00, usoc: P9FLX}
      - {variant: 1g, term: 60, monthly: 3080.00, first: 2500.00, additional: 2500.00, usoc: P9FLX}
  subsequent-connection:
    name: Subsequent connection
    description: A further port at a location that already has one.
    usoc: P9FZX
    paragraph: E
    variants: {10m: 10 Mbps, 100m: 100 Mbps}
    prices:
      - {variant: 10m, term: 0, monthly: 1200.00, first: 1150.00, additional: 1150.00}
      - {variant: 10m, term: 36, monthly: 950.00, first: 1150.00, additional: 1150.00}
      - {variant: 10m, term: 60, monthly: 800.00, first: 1150.00, additional: 1150.00}
      - {variant: 100m, term: 0, monthly: 1560.00, first: 1200.00, additional: 1200.00, usoc: P9FPX}
      - {variant: 100m, term: 36, monthly: 1200.00, first: 1200.00, additional: 1200.00, usoc: P9FPX}
      - {variant: 100m, term: 60, monthly: 1025.00, first: 1200.00, additional: 1200.00, usoc: P9FPX}
  repeater:
    name: Repeater
    description: Extends the reach of a connection to a distant site.
    usoc: VU4
    paragraph: E
    prices:
      - {term: 0, monthly: 475.00, first: 250.00, additional: 250.00}
      - {term: 36, monthly: 400.00, first: 250.00, additional: 250.00}
      - {term: 60, monthly: 375.00, first: 250.00, additional: 250.00}
  evc:
    name: Virtual connection
    description: "An EVC: a separate path for traffic between two locations."
    usoc: EVNDE
    paragraph: E
    prices: [{monthly: 25.00, first: 70.00, additional: 70.00}]
  mac-block:
    name: MAC address block
    description: Raises one port's limit from 150 addresses to 200.
    usoc: M2CAX
    paragraph: E
    prices: [{monthly: 5.00, first: 70.00, additional: 70.00}]
  order-cancellation:
    name: Order cancellation
    description: Calling off an installation before it is done.
    kind: charge
    usoc: OCGEO
    paragraph: E
    prices: [{first: 200.00, additional: 200.00}]
  expedite:
    name: Expedited order
    description: Installing sooner than the usual interval.
    kind: charge
    usoc: EODEO
    paragraph: E
    prices: [{first: 300.00, additional: 300.00}]
  order-change:
    name: Pending order change
    description: Altering an installation that is not yet done.
    kind: charge
    usoc: NHCEO
    paragraph: E
    prices: [{first: 75.00, additional: 75.00}]
  miscellaneous-change:
    name: Service change
    description: Altering the bandwidth, virtual connections or configuration of a working service.
    kind: charge
    usoc: NHCEN
    paragraph: E
    prices: [{first: 100.00, additional: 100.00}]
  direct-lec-mileage:
    name: Direct LEC mileage
    description: Distance to the point where a connection meets another carrier.
    paragraph: E
    variants: {0-10: up to 10 miles, 10-25: over 10 to 25 miles, 25-35: over 25 to 35 miles, 35-50: over 35 to 50 miles}
    prices:
      - {variant: 0-10, monthly: 500.00, first: 1200.00, additional: 1200.00}
      - {variant: 10-25, monthly: 1000.00, first: 1200.00, additional: 1200.00}
      - {variant: 25-35, monthly: 1500.00, first: 1200.00, additional: 1200.00}
      - {variant: 35-50, monthly: 2500.00, first: 1200.00, additional: 1200.00}
  ico-trunk:
    name: ICO trunk
    description: Carries one virtual connection on a trunk shared with another carrier.
    paragraph: E
    variants: {10m: 10 Mbps, 100m: 100 Mbps, 1g: 1 Gbps}
    prices:
      - {variant: 10m, term: 0, monthly: 660.00, first: 525.00, additional: 525.00}
      - {variant: 10m, term: 36, monthly: 420.00, first: 525.00, additional: 525.00}
      - {variant: 10m, term: 60, monthly: 360.00, first: 525.00, additional: 525.00}
      - {variant: 100m, term: 0, monthly: 1290.00, first: 800.00, additional: 800.00}
      - {variant: 100m, term: 36, monthly: 840.00, first: 800.00, additional: 800.00}
      - {variant: 100m, term: 60, monthly: 720.00, first: 800.00, additional: 800.00}
      - {variant: 1g, term: 0, monthly: 7360.00, first: 1100.00, additional: 1100.00}
      - {variant: 1g, term: 36, monthly: 4830.00, first: 1100.00, additional: 1100.00}
      - {variant: 1g, term: 60, monthly: 4100.00, first: 1100.00, additional: 1100.00}
  ico-trunk-mileage:
    name: ICO trunk mileage
    description: Distance on the shared trunk for one virtual connection. The first 10 miles are free.
    paragraph: E
    variants:
      10m: 10 Mbps
      10-25: over 10 to 25 miles
      100m: 100 Mbps
      1g: 1 Gbps
      25-35: over 25 to 35 miles
      35-50: over 35 to 50 miles
    prices:
      - {variant: 10m/10-25, monthly: 170.00}
      - {variant: 100m/10-25, monthly: 375.00}
      - {variant: 1g/10-25, monthly: 1500.00}
      - {variant: 10m/25-35, monthly: 270.00}
      - {variant: 100m/25-35, monthly: 675.00}
      - {variant: 1g/25-35, monthly: 1750.00}
      - {variant: 10m/35-50, monthly: 410.00}
      - {variant: 100m/35-50, monthly: 1100.00}
      - {variant: 1g/35-50, monthly: 2000.00}
