# Usage and outage credits.
- name: SelectVideo calls round up to the minute, by bandwidth and zone
  steps:
    - services: [{offering: ok-selectvideo, in_service: 2012-01-01, items: [control-link/option-1]}]
      bill_from: 2026-03-01
    - usage:
        - {id: c1, started_at: "2026-03-02 09:00:00", seconds: 61, kbps: 384, zone: intra}
        - {id: c2, started_at: "2026-03-03 09:00:00", seconds: 5, kbps: 384, zone: intra}
        - {id: c3, started_at: "2026-03-04 09:00:00", seconds: 600, kbps: 128, zone: outside}
        - {id: c4, started_at: "2026-03-05 09:00:00", seconds: 60, kbps: 64, zone: outside}
        - {id: c5, started_at: "2026-03-06 09:00:00", seconds: 60, kbps: 64, zone: intra}
        - {id: c6, started_at: "2026-03-07 09:00:00", seconds: 120, kbps: 64, zone: intra}
    - bill: 2026-03-31
    - net: {2026-03-01: {usage: 0}}
    - bill: 2026-04-01
    - net: {2026-03-01: {usage: 1.40 = 3*0.27 + 10*0.045 + round(3*0.045)}}

- name: The call that crosses a package's allowance is split
  steps:
    - services: [{offering: ar-selectvideo, in_service: 2012-01-01, term_start: 2026-01-01, term_months: 12, items: [control-link/option-2, usage-package/a]}]
      bill_from: 2026-03-01
    - usage:  # 10,800 channel minutes, then 350 of which 110 are over, then 20; the file is not in time order
        - {id: c5, started_at: "2026-03-20 09:00:00", seconds: 600, kbps: 128, zone: outside}
        - {id: c4, started_at: "2026-03-10 09:00:00", seconds: 3000, kbps: 448, zone: intra}
        - {id: c1, started_at: "2026-03-02 08:00:00", seconds: 36000, kbps: 384, zone: intra}
        - {id: c2, started_at: "2026-03-03 08:00:00", seconds: 36000, kbps: 384, zone: outside}
        - {id: c3, started_at: "2026-03-04 08:00:00", seconds: 36000, kbps: 384, zone: intra}
    - bill: 2026-04-01
    - net: {2026-03-01: {recurring: 800.00 = 375 + 425, usage: 8.54 = 16*0.49 + 10*0.07}}

- name: A late call re-rates its period, and a repeated one does not
  steps:
    - services: [{offering: ok-selectvideo, in_service: 2012-01-01, term_start: 2026-01-01, term_months: 12, items: [control-link/option-2, usage-package/a]}]
      bill_from: 2026-03-01
    - usage: [{id: c2, started_at: "2026-03-20 08:00:00", seconds: 28800, kbps: 1472, zone: intra}]  # exactly 11,040
    - bill: 2026-04-01
    - net: {2026-03-01: {usage: 0}}
    - usage:  # 46 earlier channel minutes push two minutes of c2 over
        - {id: c1, started_at: "2026-03-02 08:00:00", seconds: 2760, kbps: 64, zone: outside}
        - {id: c2, started_at: "2026-03-20 08:00:00", seconds: 28800, kbps: 1472, zone: intra}
    - bill: 2026-05-01
    - net: {2026-03-01: {usage: 3.22 = 2*1.61}}

- name: A call belongs to the local month in which it was answered
  steps:
    - services: [{offering: ok-selectvideo, in_service: 2012-01-01, items: [control-link/option-1]}]
      bill_from: 2026-03-01
    - usage:
        - {id: c1, started_at: "2026-04-01T04:55:00Z", seconds: 600, kbps: 128, zone: intra}
        - {id: c2, started_at: "2026-04-01T05:00:00Z", seconds: 60, kbps: 128, zone: intra}
    - bill: 2026-05-01
    - net:
        2026-03-01: {usage: 0.90 = 10*0.09}
        2026-04-01: {usage: 0.09}

- name: DigiLine rounds the month's excess once
  steps:
    - services: [{offering: mo-digiline, in_service: 2012-01-01, items: [basic-rate-interface, usage-package/a]}]
      bill_from: 2026-03-01
    - usage:  # 603 seconds over 600 minutes
        - {id: c1, started_at: "2026-03-02 08:00:00", seconds: 12201}
        - {id: c2, started_at: "2026-03-03 08:00:00", seconds: 12201}
        - {id: c3, started_at: "2026-03-04 08:00:00", seconds: 12201}
    - bill: 2026-04-01
    - net: {2026-03-01: {usage: 0.44 = 11*0.04}}

- name: Flat-rate calls are free, and traces are not
  steps:
    - services: [{offering: tx-digiline, in_service: 2012-01-01, items: [basic-rate-interface, flat-b-channel, call-trace]}]
      bill_from: 2026-03-01
    - usage:
        - {id: c1, started_at: "2026-03-02 08:00:00", seconds: 50000}
        - {id: t1, type: trace, started_at: "2026-03-03 08:00:00", quantity: 2}
    - bill: 2026-04-01
    - net: {2026-03-01: {usage: 20.00 = 2*10}}

- name: Oklahoma rounds kilosegments up, Texas does not
  accounts: [{}, {account: A2}]
  steps:
    - services:
        - {offering: ok-digiline, in_service: 2012-01-01, items: [basic-rate-interface, packet-b-channel]}
        - {account: A2, service: S2, offering: tx-digiline, in_service: 2012-01-01, items: [basic-rate-interface, packet-b-channel]}
      bill_from: 2026-03-01
    - usage:
        - {id: p1, type: packet, started_at: "2026-03-02 08:00:00", quantity: 1200}
        - {id: p2, type: packet, started_at: "2026-03-03 08:00:00", quantity: 1050}
        - {id: p3, service: S2, type: packet, started_at: "2026-03-02 08:00:00", quantity: 1200}
        - {id: p4, service: S2, type: packet, started_at: "2026-03-03 08:00:00", quantity: 1050}
    - bill: 2026-04-01
    - net: {2026-03-01: {usage: 0.61 = 2*0.005 + 3*0.20}}
    - net: {2026-03-01: {usage: 0.46 = 2*0.005 + 2.25*0.20}}
      account: A2

- name: One IntelliNumber tier prices every call on the bill
  steps:
    - services:
        - {offering: ok-intellinumber, in_service: 2005-01-01, items: [number, trade-area x2]}
        - {service: S2, offering: ok-intellinumber, in_service: 2005-01-01, items: [number, trade-area]}
      bill_from: 2026-03-01
    - usage:
        - {id: c1, started_at: "2026-03-02 08:00:00", quantity: 4999}
        - {id: c2, type: screened, started_at: "2026-03-03 08:00:00", quantity: 300}
        - {id: c3, started_at: "2026-04-02 08:00:00", quantity: 3000}
        - {id: c4, service: S2, started_at: "2026-04-02 08:00:00", quantity: 2000}
    - bill: 2026-05-01
    - net:
        2026-03-01: {recurring: 2113.00 = 2*572 + 3*323, usage: 399.92 = 4999*0.08}
        2026-04-01: {usage: 350.00 = 5000*0.07}

- name: A contract bills its minimum, even in a month with no calls
  steps:
    - services:
        - {offering: ok-intellinumber, in_service: 2005-01-01, term_start: 2024-01-01, term_months: 36,
           minimum_calls: 10000, discount_rate: "0.12", items: [number, trade-area]}
      bill_from: 2026-03-01
    - usage:
        - {id: c1, started_at: "2026-03-02 08:00:00", quantity: 1200}
        - {id: c2, started_at: "2026-05-02 08:00:00", quantity: 20000}
    - bill: 2026-06-01
    - net:
        2026-03-01: {usage: 665.00 = 10000*0.0665}
        2026-04-01: {usage: 665.00}
        2026-05-01: {usage: 1140.00 = 20000*0.057}

- name: Outages earn credit by the five minutes, up to the month's charges
  steps:
    - services: [{offering: ok-csme, in_service: 2015-01-01, term_months: 36, items: [connection/100m]}]
      bill_from: 2026-03-01
    - outages:  # in March 0, 1, 1, 2 and 0 units
        - {id: o1, started_at: "2026-03-02 08:00:00", seconds: 9}
        - {id: o2, started_at: "2026-03-03 08:00:00", seconds: 12}
        - {id: o3, started_at: "2026-03-04 08:00:00", seconds: 450}
        - {id: o4, started_at: "2026-03-05 08:00:00", seconds: 451}
        - {id: o5, started_at: "2026-03-06 08:00:00", seconds: 7200, cause: force-majeure}
        - {id: o6, started_at: "2026-04-06 08:00:00", seconds: 345600}
    - bill: 2026-05-01
    - net:
        2026-03-01: {credit: -11.57 = -round(4*2500*10/8640)}
        2026-04-01: {credit: -2500.00}

- name: A known record with other values is an error, and the file's other rows stay out
  steps:
    - services: [{offering: ok-selectvideo, in_service: 2012-01-01, items: [control-link/option-1]}]
      bill_from: 2026-03-01
    - usage: [{id: c1, started_at: "2026-03-02 09:00:00", seconds: 60, kbps: 128, zone: intra}]
    - usage:
        - {id: c2, started_at: "2026-03-03 09:00:00", seconds: 60, kbps: 128, zone: intra}
        - {id: c1, started_at: "2026-03-02 09:00:00", seconds: 600, kbps: 128, zone: intra}
      fails: true
    - bill: 2026-04-01
    - net: {2026-03-01: {usage: 0.09}}
