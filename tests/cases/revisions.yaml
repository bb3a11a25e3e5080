# Tariff revisions, and what they do to customers.
- name: A revision is in force from its date, and not before
  steps:
    - prices: [{offering: mo-digiline, element: caller-id, monthly: "9.25"}]
      effective: 2026-06-01
    - {price: {offering: mo-digiline, element: caller-id}, date: 2026-05-31, monthly: 8.50}
    - {price: {offering: mo-digiline, element: caller-id}, date: 2026-06-01, monthly: 9.25}
    - {price: {offering: ok-digiline, element: caller-id}, date: 2026-06-01, monthly: 8.50}

- name: A correction slots in before a later revision
  steps:
    - prices: [{offering: tx-digiline, element: flat-b-channel, monthly: "400"}]
      effective: 2026-06-01
    - prices: [{offering: tx-digiline, element: flat-b-channel, monthly: "350"}]
      effective: 2026-03-01
    - {price: {offering: tx-digiline, element: flat-b-channel}, date: 2026-05-31, monthly: 350}
    - {price: {offering: tx-digiline, element: flat-b-channel}, date: 2026-06-01, monthly: 400}

- name: An increase reaches month-to-month service mid-month
  steps:
    - services: [{offering: mo-digiline, in_service: 2015-01-01, items: [basic-rate-interface, flat-b-channel]}]
      bill_from: 2026-03-01
    - prices: [{offering: mo-digiline, element: basic-rate-interface, term: 0, monthly: "1890"}]
      effective: 2026-03-11
    - bill: 2026-03-01
    - invoices: [2119.00 = 1575*10/30 + 1890*20/30 + 334]

- name: A term is shielded from an increase, and a later term is not
  accounts: [{}, {account: A2}]
  steps:
    - prices: [{offering: ok-access-advantage, element: transport, term: 12, monthly: "560"}]
      effective: 2026-02-01
    - services:
        - {offering: ok-access-advantage, in_service: 2012-01-01, term_start: 2026-01-01, term_months: 12, items: [transport]}
        - {account: A2, service: S2, offering: ok-access-advantage, in_service: 2012-01-01, term_start: 2026-02-01, term_months: 12, items: [transport]}
      bill_from: 2026-03-01
    - bill: 2026-03-01
    - net: {2026-03-01: {recurring: 500.00}}
    - net: {2026-03-01: {recurring: 560.00}}
      account: A2

- name: A decrease is passed on and does not climb back
  steps:
    - services: [{offering: ok-access-advantage, in_service: 2012-01-01, term_start: 2026-01-01, term_months: 12, items: [transport]}]
      bill_from: 2026-01-01
    - prices: [{offering: ok-access-advantage, element: transport, term: 12, monthly: "450"}]
      effective: 2026-02-01
    - prices: [{offering: ok-access-advantage, element: transport, term: 12, monthly: "480"}]
      effective: 2026-03-01
    - bill: 2026-01-01
    - bill: 2026-02-01
    - bill: 2026-03-01
    - invoices: [500.00, 450.00, 450.00]

- name: Oklahoma and Arkansas lock different things
  accounts: [{}, {account: A2}]
  steps:
    - services:
        - {offering: ok-selectdata, in_service: 2012-01-01, term_start: 2026-01-01, term_months: 12, items: [interface-control-link, calling-line-id]}
        - {account: A2, service: S2, offering: ar-selectdata, in_service: 2012-01-01, term_start: 2026-01-01, term_months: 12, items: [interface-control-link, calling-line-id]}
      bill_from: 2026-03-01
    - prices:
        - {offering: ok-selectdata, element: interface-control-link, term: 12, monthly: "700"}
        - {offering: ar-selectdata, element: interface-control-link, term: 12, monthly: "700"}
        - {offering: ok-selectdata, element: calling-line-id, monthly: "120"}
        - {offering: ar-selectdata, element: calling-line-id, monthly: "120"}
      effective: 2026-03-01
    - bill: 2026-03-01
    - net: {2026-03-01: {recurring: 870.00 = 750 + 120}}
    - net: {2026-03-01: {recurring: 800.00 = 700 + 100}}
      account: A2

- name: A back-dated price is put right on the next invoice
  steps:
    - services: [{offering: tx-digiline, in_service: 2015-01-01, items: [basic-rate-interface, flat-b-channel]}]
      bill_from: 2026-01-01
    - bill: 2026-01-01
    - bill: 2026-02-01
    - prices: [{offering: tx-digiline, element: basic-rate-interface, term: 0, monthly: "1500"}]
      effective: 2026-01-16
    - bill: 2026-03-01
    - invoices: [1909.00 = 1575 + 334, 1909.00 = 1575 + 334, 1721.50 = 1500 + 334 - 75*15/30 - 75]
    - net:
        2026-01-01: {recurring: 1871.50 = 1575*15/30 + 1500*15/30 + 334}
        2026-02-01: {recurring: 1834.00 = 1500 + 334}

- name: Options Package credits end with the term
  steps:
    - prices: [{offering: ok-access-advantage, element: call-forwarding, monthly: "6"}]
      effective: 2012-01-01
    - services:
        - {offering: ok-access-advantage, in_service: 2013-01-01, term_months: 36,
           items: [transport, voice-line x10, call-forwarding, options-credit/transport, options-credit/voice-line x10, options-credit/call-forwarding]}
      bill_from: 2015-12-01
    - bill: 2015-12-01
    - bill: 2016-01-01
    - invoices: [388.60 = 375 + 10*13.60 + 6 - 50 - 10*7.60 - 2.40, 756.00 = 500 + 10*25 + 6]
