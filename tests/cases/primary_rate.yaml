# SelectData and SelectVideo, in Oklahoma and Arkansas.
- name: One first unit for each site, and it is a control link
  steps:
    - quote:
        - {action: install, offering: ok-selectdata, term_months: 12, items: [interface-communication-link, port-control-link]}
        - {action: install, service: S2, offering: ok-selectdata, term_months: 36, items: [port-control-link]}
        - {action: install, service: S3, site: {name: Elm St}, offering: ok-selectdata, term_months: 36, items: [port-control-link]}
      date: 2012-03-01
      costs: {nonrecurring: 5900.00 = (2000 + 1500 + 900) + 1500}

- name: Options 2 and 3 are sold only in Arkansas, and only on a term
  steps:
    - {quote: [{action: install, offering: ok-selectvideo, term_months: 12, items: [control-link/option-3]}], date: 2012-03-01, refused: closed}
    - {quote: [{action: install, offering: ar-selectvideo, items: [control-link/option-3]}], date: 2012-03-01, refused: term_not_offered}
    - quote: [{action: install, offering: ar-selectvideo, term_months: 60, items: [control-link/option-2, communication-link/option-2, usage-package/c]}]
      date: 2014-04-30
      costs: {nonrecurring: 2440.00 = 1500 + 940}
      monthly: 1535.00 = 2*300 + 935
    - {quote: [{action: install, offering: ar-selectvideo, term_months: 24, items: [control-link/option-1]}], date: 2014-05-01, refused: closed term_not_offered}

- name: Only twelve months can be renewed, until the term's last day
  steps:
    - services: [{offering: ar-selectdata, in_service: 2012-01-01, term_months: 36, items: [port-control-link]}]
      bill_from: 2014-01-01
    - {quote: [{action: renew, term_months: 36}], date: 2014-02-01, refused: term_not_offered}
    - {quote: [{action: renew, term_months: 12}], date: 2015-01-01, refused: renewal_too_late}
    - {quote: [{action: convert, term_months: 12}], date: 2015-01-02, costs: {}, monthly: 630}
    - {order: [{action: renew, term_months: 12}], date: 2014-12-31, costs: {}, monthly: 630}
    - {quote: [{action: renew, term_months: 12}], date: 2014-12-31, refused: invalid}

- name: A disconnect voids a renewal that has not begun
  steps:
    - services: [{offering: ok-selectdata, in_service: 2012-01-01, term_start: 2025-01-01, term_months: 12, items: [port-control-link]}]
      bill_from: 2025-10-01
    - {order: [{action: renew, term_months: 12}], date: 2025-10-01}
    - {quote: [{action: disconnect}], date: 2026-02-01, costs: {termination: 3465.00 = 0.5*630*11}}
    - {quote: [{action: disconnect}], date: 2026-01-01, costs: {}}
    - {order: [{action: disconnect}], date: 2025-12-01, costs: {termination: 315.00 = 0.5*630*1}}
    - bill: 2026-02-01
    - invoices: [1575.00 = 2*630 + 315]

- name: Converting in mid-term costs termination at the signed rate
  steps:
    - services: [{offering: ok-selectdata, in_service: 2012-01-01, term_months: 36, items: ["port-control-link @400", calling-line-id]}]
      bill_from: 2014-01-01
    - {order: [{action: convert, term_months: 12}], date: 2014-07-01, costs: {termination: 1200.00 = 0.5*400*6}, monthly: 730 = 630 + 100}

- name: A change of package waits for the next period and costs the conversion charge
  steps:
    - services: [{offering: ok-selectvideo, in_service: 2012-01-01, term_months: 36, items: [control-link/option-2, usage-package/a]}]
      bill_from: 2013-03-01
    - order: [{action: change, items: [usage-package/a x0, usage-package/b]}]
      date: 2013-03-10
      costs: {nonrecurring: 15.75}
      monthly: 925.00 = 325 + 600
    - bill: 2013-04-01
    - net:
        2013-03-01: {recurring: 750.00 = 325 + 425, nonrecurring: 15.75}
        2013-04-01: {recurring: 925.00}

- name: Options change only to Option 1, at current prices and with no termination
  steps:
    - services:
        - {offering: ar-selectvideo, in_service: 2012-01-01, term_months: 36, items: [control-link/option-3]}
        - {service: S2, offering: ar-selectvideo, in_service: 2012-01-01, term_months: 36, items: [control-link/option-1]}
      bill_from: 2013-03-01
    - prices: [{offering: ar-selectvideo, element: control-link, variant: option-1, term: 36, monthly: "650"}]
      effective: 2013-01-01
    - {quote: [{action: change, service: S2, items: [control-link/option-1 x0, control-link/option-3]}], date: 2013-03-10, refused: configuration}
    - {quote: [{action: convert, term_months: 60}], date: 2013-03-10, refused: term_not_offered}
    - {quote: [{action: convert, term_months: 60, items: [control-link/option-3 x0, control-link/option-1]}], date: 2013-03-10, costs: {}, monthly: 500}
    - {quote: [{action: renew, term_months: 60, items: [control-link/option-3 x0, control-link/option-1]}], date: 2013-03-10, costs: {}, monthly: 500}
    - {order: [{action: change, items: [control-link/option-3 x0, control-link/option-1]}], date: 2013-03-10, costs: {nonrecurring: 6.25}, monthly: 650}

- name: A link added in mid-term joins the term at its price
  steps:
    - services: [{offering: ok-selectdata, in_service: 2012-01-01, term_months: 36, items: [port-control-link]}]
      bill_from: 2014-04-01
    - prices: [{offering: ok-selectdata, element: port-communication-link, term: 36, monthly: "999"}]
      effective: 2013-01-01
    - {order: [{action: change, items: [port-communication-link]}], date: 2014-04-30, costs: {nonrecurring: 1500}, monthly: 960 = 2*480}
    - {quote: [{action: disconnect}], date: 2014-10-01, costs: {termination: 1440.00 = 0.5*2*480*3}}

- name: Moves within an office
  steps:
    - services:
        - {offering: ok-selectdata, in_service: 2012-01-01, term_months: 24, items: [port-control-link, port-communication-link, calling-line-id]}
        - {service: S2, offering: ar-selectdata, in_service: 2012-01-01, items: [port-control-link, port-communication-link]}
      bill_from: 2012-07-01
    - {quote: [{action: move, site: {name: Elm St}, same_office: true}], date: 2012-07-01, costs: {nonrecurring: 2950.00 = 1750 + 1200}}
    - {quote: [{action: move, service: S2, site: {name: Elm St}, same_office: true}], date: 2014-04-30, costs: {nonrecurring: 2400.00 = 1500 + 900}}
    - {quote: [{action: move, service: S2, site: {name: Elm St}, same_office: true}], date: 2014-05-01, refused: closed}
    - {quote: [{action: move, site: {name: Elm St}}], date: 2012-07-01, refused: invalid}

- name: A move to another office starts the term again, and brings deferred charges due
  steps:
    - {order: [{action: install, offering: ar-selectdata, term_months: 24, items: [port-control-link]}], date: 2012-01-01, defer_months: 12}
    - order: [{action: move, site: {name: Elm St}, same_office: false}]
      date: 2012-07-01
      costs: {nonrecurring: 1750, installment: 875.00 = 1750/12*6}
    - {quote: [{action: disconnect}], date: 2014-01-01, costs: {termination: 1740.00 = 0.5*580*6}}

- name: SelectVideo may become SelectData on any term in Arkansas only
  steps:
    - services:
        - {offering: ar-selectvideo, in_service: 2012-01-01, term_months: 36, items: [control-link/option-1]}
        - {service: S2, offering: ok-selectvideo, in_service: 2012-01-01, term_months: 36, items: [control-link/option-1]}
      bill_from: 2012-07-01
    - quote:
        - {action: disconnect, replaced_by: {service: S3}}
        - {action: install, service: S3, offering: ar-selectdata, term_months: 12, items: [port-control-link]}
      date: 2012-07-01
      costs: {nonrecurring: 2000}
    - quote:
        - {action: disconnect, service: S2, replaced_by: {service: S3}}
        - {action: install, service: S3, offering: ok-selectdata, term_months: 12, items: [port-control-link]}
      date: 2012-07-01
      costs: {nonrecurring: 2000, termination: 7425.00 = 0.5*495*30}
    - {quote: [{action: disconnect, service: S2, replaced_by: {term_months: 30, kbps: 64}}], date: 2012-07-01, costs: {}}

- name: Deferral needs a new service, a long enough term and a printed factor
  steps:
    - {quote: [&ar {action: install, offering: ar-selectdata, term_months: 24, items: [port-control-link]}], date: 2012-01-01, defer_months: 36, refused: invalid}
    - {quote: [{action: install, offering: ar-selectdata, items: [port-control-link]}], date: 2012-01-01, defer_months: 12, refused: invalid}
    - {quote: [{action: install, offering: ok-selectdata, term_months: 24, items: [port-control-link]}], date: 2012-01-01, defer_months: 12, refused: not_priced}
    - {order: [*ar], date: 2012-01-16, defer_months: 24}
    - {quote: [{action: change, items: [calling-line-id]}], date: 2012-02-01, defer_months: 12, refused: invalid}
    - bill: 2014-02-01
    - net:
        2012-01-01: {installment: 79.98 = round(1750*0.0457)}
        2013-12-01: {installment: 79.98}
        2014-01-01: {installment: 0}

- name: A removed link brings its share of the balance due, and the rest can be paid off
  steps:
    - {order: [{action: install, offering: ar-selectdata, term_months: 36, items: [port-control-link, port-communication-link]}], date: 2012-01-01, defer_months: 24}
    - order: [{action: change, items: [port-communication-link x0]}]
      date: 2013-01-01
      costs: {termination: 5760.00 = 0.5*480*24, installment: 600.00 = 2400/24*12/2}
    - {quote: [{action: payoff}], date: 2013-06-01, effective_on: 2013-06-30, refused: invalid}
    - {order: [{action: payoff}], date: 2013-06-01, costs: {installment: 300.00 = 2400/24*6/2}}
    - bill: 2013-08-01
    - net:
        2012-12-01: {installment: 109.68 = 2400*0.0457}
        2013-01-01: {installment: 654.84 = 600 + 109.68/2}
        2013-07-01: {installment: 300.00}
        2013-08-01: {installment: 0}

- name: An imported customer earns the conversion credit too
  steps:
    - services: [{offering: ok-selectvideo, in_service: 2013-03-01, items: [communication-link/option-1, control-link/option-1, calling-line-id]}]
      bill_from: 2013-04-01
    - {order: [{action: convert, term_months: 12}], date: 2013-04-15, costs: {credit: -6000.00 = (2000 + 1500) - (5000 + 4500)}}
    - bill: 2013-04-15
    - net: {2013-04-01: {credit: -6000.00}}

- name: Special construction is deferred with the rest
  steps:
    - order: [{action: install, offering: ar-selectdata, term_months: 12, special_construction: "1000.00", items: [port-control-link]}]
      date: 2012-01-01
      defer_months: 12
      costs: {nonrecurring: 3000.00 = 2000 + 1000}
    - bill: 2012-01-01
    - net: {2012-01-01: {installment: 262.50 = 3000*0.0875, nonrecurring: 0}}

- name: A residence gets no switching waiver, and institutional prices stay with institutions
  accounts: [{tags: medical}, {account: A2, class: residence}]
  steps:
    - {quote: [{action: install, offering: ok-selectdata, term_months: 12, items: [port-control-link]}], date: 2012-01-01, account: A2, switching_carrier: true, costs: {nonrecurring: 2000}}
    - {order: [{action: install, offering: ar-selectvideo, term_months: 60, items: [control-link/emg, link-extension/emg]}], date: 2012-01-01, monthly: 425 = 365 + 60}
    - {quote: [{action: transfer, to_account: A2}], date: 2012-06-01, refused: not_eligible}
