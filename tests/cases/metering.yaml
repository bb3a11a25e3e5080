# Usage beyond the main cases.

- name: Missouri rounds kilosegments up, and Texas bills whole segments
  steps:
    - services:
        - {offering: mo-digiline, items: [basic-rate-interface, packet-b-channel]}
        - {account: A2, service: S2, offering: tx-digiline, items: [basic-rate-interface, flat-b-channel, packet-b-channel]}
      bill_from: 2026-01-01
    - usage:
        - {type: packet, started_at: "2026-01-05 10:00", quantity: 1000}
        - {type: packet, started_at: "2026-01-06 10:00", quantity: 250}
        - {service: S2, type: packet, started_at: "2026-01-05 10:00", quantity: 1000}
        - {service: S2, type: packet, started_at: "2026-01-06 10:00", quantity: 250}
    - bill: 2026-02-01
    - net: {2026-01-01: {usage: 0.41 = 2*0.005 + 2*0.20}}
    - {net: {2026-01-01: {usage: 0.26 = 2*0.005 + 1.25*0.20}}, account: A2}
  accounts: [{}, {account: A2}]

- name: The Options Package's hour of toll calls is shared, and local calls do not use it
  steps:
    - prices: [{offering: ok-access-advantage, element: toll-block, monthly: "9"}]
      effective: 2012-01-01
    - services: [{offering: ok-access-advantage, term_months: 36, items: [transport, voice-line, toll-block, options-credit/toll-block]}]
      bill_from: 2012-01-01
    - usage:
        - {started_at: "2012-01-05 10:00", seconds: 3000, zone: outside}
        - {started_at: "2012-01-06 10:00", seconds: 1141, zone: outside}
        - {started_at: "2012-01-07 10:00", seconds: 9000}
    - bill: 2012-02-01
    - net: {2012-01-01: {usage: 1.50 = 10*0.15}}

- name: A call belongs to the period of its local date
  steps:
    - services: [{offering: ok-selectvideo, items: [control-link/option-1]}]
      bill_from: 2026-01-01
    - usage:
        - {started_at: "2026-02-01T05:59:00Z", seconds: 600, kbps: 384}
        - {started_at: "2026-02-01T06:00:00Z", seconds: 60, kbps: 384}
    - bill: 2026-03-01
    - net: {2026-01-01: {usage: 2.70 = 10*0.27}, 2026-02-01: {usage: 0.27}}

- name: Part of a month keeps the tier of the whole minimum
  steps:
    - services:
        - {offering: ok-intellinumber, in_service: 2005-01-01, term_start: 2023-03-15, term_months: 36, minimum_calls: 6000, discount_rate: "0.12", items: [number, trade-area]}
      bill_from: 2026-03-01
    - bill: 2026-04-01
    - net: {2026-03-01: {usage: 186.20 = 6000*14/30*0.0665}}

- name: Outages count once, and only while there is a service
  steps:
    - services: [{offering: ok-csme, items: [connection/10m]}]
      bill_from: 2026-03-01
    - outages:
        - {started_at: "2026-03-02 08:00", seconds: 3000}
        - {started_at: "2026-03-02 08:30", seconds: 1800}
        - {started_at: "2026-03-20 23:00", seconds: 86400}
    - {order: [{action: disconnect}], date: 2026-03-21}
    - bill: 2026-04-01
    - net: {2026-03-01: {credit: -43.06 = -(12 + 12)*1550*10/8640}}
