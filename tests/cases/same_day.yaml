# Orders that meet on one day, or that do two things at once.

- name: Links that go with a change of plan are charged as any others
  steps:
    - services:
        - {offering: ar-selectvideo, term_months: 36, items: [control-link/option-2, usage-package/a, communication-link/option-2]}
        - {service: S2, offering: ar-selectvideo, term_months: 36, items: [control-link/option-3]}
      bill_from: 2012-01-01
    - quote: [{action: change, items: [usage-package/a x0, usage-package/b, communication-link/option-2 x0]}]
      date: 2012-12-01
      costs: {nonrecurring: 6.25, termination: 4062.50 = 0.5*325*25}
    - quote: [{action: change, items: [usage-package/a x0, usage-package/b, communication-link/option-2 x2]}]
      date: 2012-12-01
      costs: {nonrecurring: 1506.25 = 6.25 + 1500}
    - quote: [{action: change, items: [usage-package/a x0, control-link/option-2 x0, communication-link/option-2 x0, control-link/option-1]}]
      date: 2012-12-10
      costs: {nonrecurring: 6.25, termination: 3900.00 = 0.5*325*24}
    - quote: [{action: change, service: S2, items: [control-link/option-3 x0, control-link/option-1, communication-link/option-1 x2]}]
      date: 2012-12-10
      costs: {nonrecurring: 2406.25 = 6.25 + 2400}

- name: A free restart of the term is no way out of it
  steps:
    - services: [{offering: ok-csme, in_service: 2015-01-01, term_months: 36, items: [connection/10m, repeater]}]
      bill_from: 2015-01-01
    - {quote: [&again {action: convert, term_months: 36}, {action: disconnect}], date: 2016-01-01, costs: {termination: 18840.00 = 0.5*(1170 + 400)*24}}
    - {order: [*again], date: 2016-01-01, costs: {}}
    - {order: [{action: change, items: [repeater x0]}], date: 2016-01-01, costs: {termination: 4800.00 = 0.5*400*24}}
    - {order: [{action: disconnect}], date: 2016-01-01, costs: {termination: 14040.00 = 0.5*1170*24}}

- name: A term that has been paid off is not paid for again
  steps:
    - services: [{offering: ar-selectdata, term_months: 36, items: [interface-control-link]}]
      bill_from: 2012-01-01
    - {order: [{action: convert, term_months: 12}], date: 2013-01-01, costs: {termination: 7200.00 = 0.5*600*24}}
    - {order: [{action: disconnect}], date: 2013-01-01, costs: {}}

- name: A link that never served a day costs nothing
  steps:
    - services: [{offering: ar-selectdata, term_months: 36, items: [interface-control-link]}]
      bill_from: 2012-01-01
    - {order: [{action: change, items: [interface-communication-link]}], date: 2012-12-01, effective_on: 2013-01-01}
    - {order: [{action: disconnect}], date: 2012-12-10, effective_on: 2013-01-01}
    - bill: 2013-07-01
    - net: {2013-01-01: {termination: 7200.00 = 0.5*600*24, nonrecurring: 0, recurring: 0}}

- name: A disconnect can be brought forward
  steps:
    - services: [{offering: ar-selectdata, term_months: 36, items: [interface-control-link]}]
      bill_from: 2013-01-01
    - {order: [{action: disconnect}], date: 2013-01-01, effective_on: 2013-09-01}
    - {order: [{action: disconnect}], date: 2013-04-01}
    - {quote: [{action: disconnect}], date: 2013-04-01, refused: invalid}
    - bill: 2013-10-01
    - invoices: [8100.00 = 3*600 + 0.5*600*21]

- name: A move is no way round the rules for terms
  steps:
    - services:
        - {offering: ok-selectdata, term_months: 12, items: [interface-control-link]}
        - {service: S2, offering: ok-access-advantage, term_months: 36, items: [transport, voice-line x6]}
      bill_from: 2012-01-01
    - {quote: [{action: move, site: {name: Elm St}, same_office: true, term_months: 36}], date: 2012-06-01, refused: term_not_offered}
    - {quote: [{action: move, service: S2, site: {name: Elm St}, term_months: 24}], date: 2013-01-01, costs: {nonrecurring: 500}}
    - quote: [{action: move, service: S2, site: {name: Elm St}, term_months: 0}]
      date: 2013-01-01
      costs: {nonrecurring: 2500, termination: 5479.20 = 0.5*(375 + 6*13.60)*24}

- name: Taking the Options Package in mid-term waives nothing that is dropped
  steps:
    - prices: [{offering: ok-access-advantage, element: caller-id, monthly: "10"}]
      effective: 2012-01-01
    - services: [{offering: ok-access-advantage, term_months: 36, items: [transport x3, voice-line x60]}]
      bill_from: 2012-01-01
    - quote: [{action: change, items: [transport x1, voice-line x1, caller-id, options-credit/caller-id]}]
      date: 2013-01-01
      costs: {termination: 18628.80 = 0.5*(2*375 + 59*13.60)*24}

- name: The conversion credit is for the links that go on the term, once each
  steps:
    - {order: [{action: install, offering: ar-selectdata, items: [interface-control-link, interface-communication-link]}], date: 2013-03-01}
    - {order: [{action: change, items: [interface-communication-link x0]}], date: 2013-03-10}
    - {order: [{action: move, site: {name: Elm St}, same_office: false}], date: 2013-03-12}
    - {quote: [{action: convert, term_months: 12}], date: 2013-03-16, costs: {credit: -3000}}

- name: A blank offering, and a number for a date, are invalid
  steps:
    - {quote: [{action: install, offering: "", items: [transport]}], date: 2013-03-01, refused: invalid}
    - {quote: [{action: install, offering: ok-access-advantage, items: [transport]}], date: 0, refused: invalid}
