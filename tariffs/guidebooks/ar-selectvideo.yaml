code: ar-selectvideo
name: SelectVideo
state: AR
time_zone: America/Chicago
source: Arkansas guidebook, Primary Rate ISDN
description: >-
  Dial-up video and data over primary rate ISDN. The caller picks a bandwidth for each call, from 64 to 1,536 Kbps,
  and pays by the minute, by package or at a flat rate.

provisions:
  terms:
    kind: terms
    months: [0, 12, 36, 60]
    paragraph: F.3
  price-lock:
    kind: price-lock
    elements: [control-link, communication-link, link-extension, backup-d-channel, loop-protection, additional-number,
      calling-line-id, trunk-group-overflow]
    decreases_passed_on: true
    paragraph: P.6, F.6
  expiry:
    kind: expiry
    paragraph: F.7
  choice-date:
    kind: choice-date
    months: 1
    moves_last_notice: true
    paragraph: F.7
    note: The text sets no penalty for choosing late, so a renewal is taken until the last day.
  options-fall-back:
    kind: fallback
    elements: [control-link/option-2, control-link/option-3, communication-link/option-2, communication-link/option-3]
    variant: option-1
    paragraph: F.7.a
    note: Options 2 and 3 have no month-to-month price, so Option 1 applies, to usage as well.
  package-ends:
    kind: ends-with-term
    elements: [usage-package]
    kept_on_renewal: true
    paragraph: I.1
    note: A package belongs to Option 2, which exists only on a term.
  renewal-terms:
    kind: term-closure
    months: [36, 60]
    actions: [renew, convert]
    except_on_change_to: [control-link/option-1]
    paragraph: F.5, F.7.b
  institution-ordinary-prices:
    kind: ordinary-price
    variant: emg
    automatic_with: [control-link/emg]
    paragraph: Q.5, H.1
  control-link:
    kind: quantity
    elements: [control-link]
    at_least: 1
    paragraph: P.1
  one-payment-option:
    kind: one-variant
    elements: [control-link, communication-link]
    paragraph: H.1
  one-package:
    kind: quantity
    elements: [usage-package]
    at_least: 1
    at_most: 1
    only_with: [control-link/option-2]
    paragraph: I.1
  package-needs-option-2:
    kind: requires
    elements: [usage-package]
    any_of: [control-link/option-2]
    paragraph: C.2.a
  institution-features:
    kind: requires
    elements: [backup-d-channel/emg, additional-number/emg, calling-line-id/emg]
    any_of: [control-link/emg]
    paragraph: H.1, Q.5
  link-extensions:
    kind: all-or-none
    elements: [link-extension]
    one_for_each: [control-link, communication-link]
    paragraph: C.3
  calling-line-ids:
    kind: capacity
    elements: [calling-line-id]
    carried_by: {control-link: 1, communication-link: 1}
    paragraph: Q.4
  loop-protections:
    kind: capacity
    elements: [loop-protection]
    carried_by: {control-link: 1, communication-link: 1}
    paragraph: D.1.d
  links-count-together:
    kind: first-unit
    leading: [control-link]
    following: [communication-link]
    paragraph: Q.1
  institutions-only:
    kind: eligibility
    elements: [control-link/emg, communication-link/emg, backup-d-channel/emg, additional-number/emg,
      calling-line-id/emg]
    tags: [education, medical, government]
    paragraph: C.4
    note: Government means the state's own.
  conversion-credit:
    kind: conversion-credit
    days: 60
    months: 12
    paragraph: F.5
    note: The credit uses the prices of the day on which each charge was made.
  special-construction:
    kind: special-construction
    paragraph: O
  plan-change:
    kind: plan-change
    elements: [control-link, communication-link, usage-package]
    never_to: [control-link/option-2, control-link/option-3, control-link/emg]
    never_from: [control-link/emg]
    charge: billing-conversion
    paragraph: H.2, I.2, P.12
  mid-term-conversion:
    kind: mid-term-conversion
    cost: termination
    deferred_charges_fall_due: true
    paragraph: P.8.a
  extension-with-its-link:
    kind: added-with
    elements: [link-extension]
    one_for_each: [control-link, communication-link]
    paragraph: P.5
  move-in-office:
    kind: move
    office: same
    elements: [control-link, communication-link]
    priced_as_months: 36
    paragraph: G.2
  move-to-other-office:
    kind: move
    office: other
    new_term: true
    deferred_charges_fall_due: true
    restarts_minimum_month: true
    termination: not-even-month-to-month
    paragraph: G.1, P.8
  transfer:
    kind: transfer
    paragraph: K
  transfer-charge:
    kind: order-charge
    element: transfer-charge
    occasions: [transfer]
    paragraph: K
    note: It is priced in another part of the guidebook.
  suspension:
    kind: suspension
    paragraph: E.8
  minimum-month:
    kind: minimum-month
    paragraph: F.1
  termination:
    kind: termination
    elements: [control-link, communication-link]
    paragraph: P.8
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 1544
    paragraph: B
  replaced:
    kind: replacement-waiver
    paragraph: P.8
  becomes-selectdata:
    kind: replacement-waiver
    product: ar-selectdata
    any_term: true
    paragraph: P.8
  deferral:
    kind: deferral
    months: [12, 24, 36, 48, 60]
    factors: {12: 0.0875, 24: 0.0457, 36: 0.0318, 48: 0.0249, 60: 0.0208}
    new_service_only: true
    within_term: true
    balance: principal
    shared_by: [control-link, communication-link]
    paragraph: P.7
  long-distance:
    kind: not-included
    text: Long-distance charges for calls outside the market area
    paragraph: P.11.b
  outage-credits:
    kind: not-included
    text: Credits for outages
    paragraph: J.1
    note: They are set in another part of the guidebook, so none is computed.
  option-1-calls:
    kind: bandwidth-plan
    only_with: [control-link/option-1, control-link/emg]
    element: video-minute
    plan: option-1
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: P.4
  package-a-calls:
    kind: bandwidth-plan
    only_with: [usage-package/a]
    element: video-minute
    plan: package-a
    allowance: 11040
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: P.11
  package-b-calls:
    kind: bandwidth-plan
    only_with: [usage-package/b]
    element: video-minute
    plan: package-b
    allowance: 16560
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: P.11
  package-c-calls:
    kind: bandwidth-plan
    only_with: [usage-package/c]
    element: video-minute
    plan: package-c
    allowance: 34500
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: P.11
  option-3-calls:
    kind: bandwidth-plan
    only_with: [control-link/option-3]
    element: video-minute
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: C.2.a

revisions:
  - effective: 2014-05-01
    reason: The service is kept only for existing customers at their present sites.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, change, move]
        paragraph: Preamble
        note: A 12-month renewal or conversion stays open.

elements:
  control-link:
    name: Control link
    description: A primary rate line with 23 data channels and the signaling channel, good for calls up to 1,472 Kbps.
    usoc: ZSWZD
    paragraph: Q.1
    variants: {option-1: Option 1, option-2: Option 2, option-3: Option 3, emg: "education, medical or state"}
    prices:
      - {variant: option-1, term: 0, monthly: 1455.00, first: 5000.00, additional: 4500.00}
      - {variant: option-1, term: 12, monthly: 750.00, first: 2000.00, additional: 1500.00}
      - {variant: option-1, term: 36, monthly: 600.00, first: 1500.00, additional: 900.00}
      - {variant: option-1, term: 60, monthly: 500.00, first: 1500.00, additional: 900.00}
      - {variant: option-2, term: 12, monthly: 375.00, first: 6000.00, additional: 5660.00, usoc: ZSW2D}
      - {variant: option-2, term: 36, monthly: 325.00, first: 1500.00, additional: 940.00, usoc: ZSW2D}
      - {variant: option-2, term: 60, monthly: 300.00, first: 1500.00, additional: 940.00, usoc: ZSW2D}
      - {variant: option-3, term: 12, monthly: 4500.00, first: 2000.00, additional: 1500.00, usoc: ZSW3D}
      - {variant: option-3, term: 36, monthly: 4300.00, first: 1500.00, additional: 900.00, usoc: ZSW3D}
      - {variant: option-3, term: 60, monthly: 4000.00, first: 1500.00, additional: 900.00, usoc: ZSW3D}
      - {variant: emg, term: 0, monthly: 500.00, first: 12365.00, additional: 12025.00, paragraph: Q.5}
      - {variant: emg, term: 12, monthly: 485.00, first: 6000.00, additional: 5660.00, paragraph: Q.5}
      - {variant: emg, term: 36, monthly: 380.00, first: 1500.00, additional: 940.00, paragraph: Q.5}
      - {variant: emg, term: 60, monthly: 365.00, first: 1500.00, additional: 940.00, paragraph: Q.5}
  communication-link:
    name: Communication link
    description: A further line with 24 data channels. A 1,536 Kbps call needs one.
    usoc: ZSW1X
    paragraph: Q.1
    variants: {option-1: Option 1, option-2: Option 2, option-3: Option 3, emg: "education, medical or state"}
    prices:
      - {variant: option-1, term: 0, monthly: 1455.00, first: 5000.00, additional: 4500.00}
      - {variant: option-1, term: 12, monthly: 750.00, first: 2000.00, additional: 1500.00}
      - {variant: option-1, term: 36, monthly: 600.00, first: 1500.00, additional: 900.00}
      - {variant: option-1, term: 60, monthly: 500.00, first: 1500.00, additional: 900.00}
      - {variant: option-2, term: 12, monthly: 375.00, first: 6000.00, additional: 5660.00, usoc: ZSW4X}
      - {variant: option-2, term: 36, monthly: 325.00, first: 1500.00, additional: 940.00, usoc: ZSW4X}
      - {variant: option-2, term: 60, monthly: 300.00, first: 1500.00, additional: 940.00, usoc: ZSW4X}
      - {variant: option-3, term: 12, monthly: 4500.00, first: 2000.00, additional: 1500.00, usoc: ZSW5X}
      - {variant: option-3, term: 36, monthly: 4300.00, first: 1500.00, additional: 900.00, usoc: ZSW5X}
      - {variant: option-3, term: 60, monthly: 4000.00, first: 1500.00, additional: 900.00, usoc: ZSW5X}
      - {variant: emg, term: 0, monthly: 500.00, first: 12365.00, additional: 12025.00, paragraph: Q.5}
      - {variant: emg, term: 12, monthly: 485.00, first: 6000.00, additional: 5660.00, paragraph: Q.5}
      - {variant: emg, term: 36, monthly: 380.00, first: 1500.00, additional: 940.00, paragraph: Q.5}
      - {variant: emg, term: 60, monthly: 365.00, first: 1500.00, additional: 940.00, paragraph: Q.5}
  video-minute:
    name: Video call minute
    description: One minute of an outgoing call, priced by plan, bandwidth and zone.
    kind: usage
    paragraph: Q.3
    variants:
      option-1: Option 1
      64: 64 Kbps
      intra: in the market area
      outside: outside the market area
      128: 128 Kbps
      192: 192 Kbps
      256: 256 Kbps
      320: 320 Kbps
      384: 384 Kbps
      448: 448 Kbps
      512: 512 Kbps
      576: 576 Kbps
      640: 640 Kbps
      704: 704 Kbps
      768: 768 Kbps
      832: 832 Kbps
      896: 896 Kbps
      960: 960 Kbps
      1024: 1024 Kbps
      1088: 1088 Kbps
      1152: 1152 Kbps
      1216: 1216 Kbps
      1280: 1280 Kbps
      1344: 1344 Kbps
      1408: 1408 Kbps
      1472: 1472 Kbps
      1536: 1536 Kbps
      package-a: Package A
      package-b: Package B
      package-c: Package C
    prices:
      - {variant: option-1/64/intra, per_use: 0.045}
      - {variant: option-1/64/outside, per_use: 0.00}
      - {variant: option-1/128/intra, per_use: 0.09}
      - {variant: option-1/128/outside, per_use: 0.045}
      - {variant: option-1/192/intra, per_use: 0.135}
      - {variant: option-1/192/outside, per_use: 0.09}
      - {variant: option-1/256/intra, per_use: 0.18}
      - {variant: option-1/256/outside, per_use: 0.135}
      - {variant: option-1/320/intra, per_use: 0.225}
      - {variant: option-1/320/outside, per_use: 0.18}
      - {variant: option-1/384/intra, per_use: 0.27}
      - {variant: option-1/384/outside, per_use: 0.225}
      - {variant: option-1/448/intra, per_use: 0.315}
      - {variant: option-1/448/outside, per_use: 0.27}
      - {variant: option-1/512/intra, per_use: 0.36}
      - {variant: option-1/512/outside, per_use: 0.315}
      - {variant: option-1/576/intra, per_use: 0.405}
      - {variant: option-1/576/outside, per_use: 0.36}
      - {variant: option-1/640/intra, per_use: 0.45}
      - {variant: option-1/640/outside, per_use: 0.405}
      - {variant: option-1/704/intra, per_use: 0.495}
      - {variant: option-1/704/outside, per_use: 0.45}
      - {variant: option-1/768/intra, per_use: 0.54}
      - {variant: option-1/768/outside, per_use: 0.495}
      - {variant: option-1/832/intra, per_use: 0.585}
      - {variant: option-1/832/outside, per_use: 0.54}
      - {variant: option-1/896/intra, per_use: 0.63}
      - {variant: option-1/896/outside, per_use: 0.585}
      - {variant: option-1/960/intra, per_use: 0.675}
      - {variant: option-1/960/outside, per_use: 0.63}
      - {variant: option-1/1024/intra, per_use: 0.72}
      - {variant: option-1/1024/outside, per_use: 0.675}
      - {variant: option-1/1088/intra, per_use: 0.765}
      - {variant: option-1/1088/outside, per_use: 0.72}
      - {variant: option-1/1152/intra, per_use: 0.81}
      - {variant: option-1/1152/outside, per_use: 0.765}
      - {variant: option-1/1216/intra, per_use: 0.855}
      - {variant: option-1/1216/outside, per_use: 0.81}
      - {variant: option-1/1280/intra, per_use: 0.90}
      - {variant: option-1/1280/outside, per_use: 0.855}
      - {variant: option-1/1344/intra, per_use: 0.945}
      - {variant: option-1/1344/outside, per_use: 0.90}
      - {variant: option-1/1408/intra, per_use: 0.99}
      - {variant: option-1/1408/outside, per_use: 0.945}
      - {variant: option-1/1472/intra, per_use: 1.035}
      - {variant: option-1/1472/outside, per_use: 0.99}
      - {variant: option-1/1536/intra, per_use: 1.08}
      - {variant: option-1/1536/outside, per_use: 1.035}
      - {variant: package-a/64/intra, per_use: 0.07}
      - {variant: package-a/64/outside, per_use: 0.00}
      - {variant: package-a/128/intra, per_use: 0.14}
      - {variant: package-a/128/outside, per_use: 0.07}
      - {variant: package-a/192/intra, per_use: 0.21}
      - {variant: package-a/192/outside, per_use: 0.14}
      - {variant: package-a/256/intra, per_use: 0.28}
      - {variant: package-a/256/outside, per_use: 0.21}
      - {variant: package-a/320/intra, per_use: 0.35}
      - {variant: package-a/320/outside, per_use: 0.28}
      - {variant: package-a/384/intra, per_use: 0.42}
      - {variant: package-a/384/outside, per_use: 0.35}
      - {variant: package-a/448/intra, per_use: 0.49}
      - {variant: package-a/448/outside, per_use: 0.42}
      - {variant: package-a/512/intra, per_use: 0.56}
      - {variant: package-a/512/outside, per_use: 0.49}
      - {variant: package-a/576/intra, per_use: 0.63}
      - {variant: package-a/576/outside, per_use: 0.56}
      - {variant: package-a/640/intra, per_use: 0.70}
      - {variant: package-a/640/outside, per_use: 0.63}
      - {variant: package-a/704/intra, per_use: 0.77}
      - {variant: package-a/704/outside, per_use: 0.70}
      - {variant: package-a/768/intra, per_use: 0.84}
      - {variant: package-a/768/outside, per_use: 0.77}
      - {variant: package-a/832/intra, per_use: 0.91}
      - {variant: package-a/832/outside, per_use: 0.84}
      - {variant: package-a/896/intra, per_use: 0.98}
      - {variant: package-a/896/outside, per_use: 0.91}
      - {variant: package-a/960/intra, per_use: 1.05}
      - {variant: package-a/960/outside, per_use: 0.98}
      - {variant: package-a/1024/intra, per_use: 1.12}
      - {variant: package-a/1024/outside, per_use: 1.05}
      - {variant: package-a/1088/intra, per_use: 1.19}
      - {variant: package-a/1088/outside, per_use: 1.12}
      - {variant: package-a/1152/intra, per_use: 1.26}
      - {variant: package-a/1152/outside, per_use: 1.19}
      - {variant: package-a/1216/intra, per_use: 1.33}
      - {variant: package-a/1216/outside, per_use: 1.26}
      - {variant: package-a/1280/intra, per_use: 1.40}
      - {variant: package-a/1280/outside, per_use: 1.33}
      - {variant: package-a/1344/intra, per_use: 1.47}
      - {variant: package-a/1344/outside, per_use: 1.40}
      - {variant: package-a/1408/intra, per_use: 1.54}
      - {variant: package-a/1408/outside, per_use: 1.47}
      - {variant: package-a/1472/intra, per_use: 1.61}
      - {variant: package-a/1472/outside, per_use: 1.54}
      - {variant: package-a/1536/intra, per_use: 1.68}
      - {variant: package-a/1536/outside, per_use: 1.61}
      - {variant: package-b/64/intra, per_use: 0.06}
      - {variant: package-b/64/outside, per_use: 0.00}
      - {variant: package-b/128/intra, per_use: 0.12}
      - {variant: package-b/128/outside, per_use: 0.06}
      - {variant: package-b/192/intra, per_use: 0.18}
      - {variant: package-b/192/outside, per_use: 0.12}
      - {variant: package-b/256/intra, per_use: 0.24}
      - {variant: package-b/256/outside, per_use: 0.18}
      - {variant: package-b/320/intra, per_use: 0.30}
      - {variant: package-b/320/outside, per_use: 0.24}
      - {variant: package-b/384/intra, per_use: 0.36}
      - {variant: package-b/384/outside, per_use: 0.30}
      - {variant: package-b/448/intra, per_use: 0.42}
      - {variant: package-b/448/outside, per_use: 0.36}
      - {variant: package-b/512/intra, per_use: 0.48}
      - {variant: package-b/512/outside, per_use: 0.42}
      - {variant: package-b/576/intra, per_use: 0.54}
      - {variant: package-b/576/outside, per_use: 0.48}
      - {variant: package-b/640/intra, per_use: 0.60}
      - {variant: package-b/640/outside, per_use: 0.54}
      - {variant: package-b/704/intra, per_use: 0.66}
      - {variant: package-b/704/outside, per_use: 0.60}
      - {variant: package-b/768/intra, per_use: 0.72}
      - {variant: package-b/768/outside, per_use: 0.66}
      - {variant: package-b/832/intra, per_use: 0.78}
      - {variant: package-b/832/outside, per_use: 0.72}
      - {variant: package-b/896/intra, per_use: 0.84}
      - {variant: package-b/896/outside, per_use: 0.78}
      - {variant: package-b/960/intra, per_use: 0.90}
      - {variant: package-b/960/outside, per_use: 0.84}
      - {variant: package-b/1024/intra, per_use: 0.96}
      - {variant: package-b/1024/outside, per_use: 0.90}
      - {variant: package-b/1088/intra, per_use: 1.02}
      - {variant: package-b/1088/outside, per_use: 0.96}
      - {variant: package-b/1152/intra, per_use: 1.08}
      - {variant: package-b/1152/outside, per_use: 1.02}
      - {variant: package-b/1216/intra, per_use: 1.14}
      - {variant: package-b/1216/outside, per_use: 1.08}
      - {variant: package-b/1280/intra, per_use: 1.20}
      - {variant: package-b/1280/outside, per_use: 1.14}
      - {variant: package-b/1344/intra, per_use: 1.26}
      - {variant: package-b/1344/outside, per_use: 1.20}
      - {variant: package-b/1408/intra, per_use: 1.32}
      - {variant: package-b/1408/outside, per_use: 1.26}
      - {variant: package-b/1472/intra, per_use: 1.38}
      - {variant: package-b/1472/outside, per_use: 1.32}
      - {variant: package-b/1536/intra, per_use: 1.44}
      - {variant: package-b/1536/outside, per_use: 1.38}
      - {variant: package-c/64/intra, per_use: 0.05}
      - {variant: package-c/64/outside, per_use: 0.00}
      - {variant: package-c/128/intra, per_use: 0.10}
      - {variant: package-c/128/outside, per_use: 0.05}
      - {variant: package-c/192/intra, per_use: 0.15}
      - {variant: package-c/192/outside, per_use: 0.10}
      - {variant: package-c/256/intra, per_use: 0.20}
      - {variant: package-c/256/outside, per_use: 0.15}
      - {variant: package-c/320/intra, per_use: 0.25}
      - {variant: package-c/320/outside, per_use: 0.20}
      - {variant: package-c/384/intra, per_use: 0.30}
      - {variant: package-c/384/outside, per_use: 0.25}
      - {variant: package-c/448/intra, per_use: 0.35}
      - {variant: package-c/448/outside, per_use: 0.30}
      - {variant: package-c/512/intra, per_use: 0.40}
      - {variant: package-c/512/outside, per_use: 0.35}
      - {variant: package-c/576/intra, per_use: 0.45}
      - {variant: package-c/576/outside, per_use: 0.40}
      - {variant: package-c/640/intra, per_use: 0.50}
      - {variant: package-c/640/outside, per_use: 0.45}
      - {variant: package-c/704/intra, per_use: 0.55}
      - {variant: package-c/704/outside, per_use: 0.50}
      - {variant: package-c/768/intra, per_use: 0.60}
      - {variant: package-c/768/outside, per_use: 0.55}
      - {variant: package-c/832/intra, per_use: 0.65}
      - {variant: package-c/832/outside, per_use: 0.60}
      - {variant: package-c/896/intra, per_use: 0.70}
      - {variant: package-c/896/outside, per_use: 0.65}
      - {variant: package-c/960/intra, per_use: 0.75}
      - {variant: package-c/960/outside, per_use: 0.70}
      - {variant: package-c/1024/intra, per_use: 0.80}
      - {variant: package-c/1024/outside, per_use: 0.75}
      - {variant: package-c/1088/intra, per_use: 0.85}
      - {variant: package-c/1088/outside, per_use: 0.80}
      - {variant: package-c/1152/intra, per_use: 0.90}
      - {variant: package-c/1152/outside, per_use: 0.85}
      - {variant: package-c/1216/intra, per_use: 0.95}
      - {variant: package-c/1216/outside, per_use: 0.90}
      - {variant: package-c/1280/intra, per_use: 1.00}
      - {variant: package-c/1280/outside, per_use: 0.95}
      - {variant: package-c/1344/intra, per_use: 1.05}
      - {variant: package-c/1344/outside, per_use: 1.00}
      - {variant: package-c/1408/intra, per_use: 1.10}
      - {variant: package-c/1408/outside, per_use: 1.05}
      - {variant: package-c/1472/intra, per_use: 1.15}
      - {variant: package-c/1472/outside, per_use: 1.10}
      - {variant: package-c/1536/intra, per_use: 1.20}
      - {variant: package-c/1536/outside, per_use: 1.15}
  usage-package:
    name: Usage package
    description: A monthly allowance of channel minutes under Option 2.
    usoc: ZPKAX
    paragraph: Q.3
    variants: {a: A, b: B, c: C}
    prices:
      - {variant: a, monthly: 425.00}
      - {variant: b, monthly: 600.00, usoc: ZPKBX}
      - {variant: c, monthly: 935.00, usoc: ZPKCX}
  link-extension:
    name: Link extension
    description: Carries one link to a site beyond the serving office's own area.
    usoc: OTVSX
    paragraph: Q.2
    prices: [{monthly: 60.00, first: 0.00, additional: 0.00}]
  backup-d-channel:
    name: Backup D channel
    description: A spare signaling channel that takes over if the first one fails.
    usoc: ZSWXA
    paragraph: Q.5
    variants: {emg: "education, medical or state"}
    prices:
      - {monthly: 250.00, first: 200.00, additional: 0.00, paragraph: Q.4}
      - {variant: emg, term: 0, monthly: 250.00, first: 200.00, additional: 0.00}
      - {variant: emg, term: 12, monthly: 250.00, first: 200.00, additional: 0.00}
      - {variant: emg, term: 36, monthly: 150.00, first: 200.00, additional: 0.00}
      - {variant: emg, term: 60, monthly: 125.00, first: 200.00, additional: 0.00}
  loop-protection:
    name: Loop protection
    description: A second fiber route that takes over when the first is cut.
    usoc: ZLP
    paragraph: Q.4
    prices: [{monthly: 140.00, first: 355.00, additional: 355.00}]
  additional-number:
    name: Additional number
    description: One more telephone number on the same links.
    usoc: ZTN
    paragraph: Q.5
    variants: {emg: "education, medical or state"}
    prices:
      - {usoc: "", paragraph: Q.4, note: "No amount is printed, so staff must enter one."}
      - {variant: emg, term: 0, monthly: 1.00, first: 10.50, additional: 10.50}
      - {variant: emg, term: 12, monthly: 1.00, first: 10.50, additional: 10.50}
      - {variant: emg, term: 36, monthly: 0.60, first: 10.50, additional: 10.50}
      - {variant: emg, term: 60, monthly: 0.50, first: 10.50, additional: 10.50}
  calling-line-id:
    name: Calling line ID
    description: Shows who is calling on one link.
    usoc: ZCE
    paragraph: Q.5
    variants: {emg: "education, medical or state"}
    prices:
      - {monthly: 100.00, first: 100.00, additional: 100.00, paragraph: Q.4}
      - {variant: emg, term: 0, monthly: 100.00, first: 100.00, additional: 100.00}
      - {variant: emg, term: 12, monthly: 100.00, first: 100.00, additional: 100.00}
      - {variant: emg, term: 36, monthly: 60.00, first: 100.00, additional: 100.00}
      - {variant: emg, term: 60, monthly: 50.00, first: 100.00, additional: 100.00}
  trunk-group-overflow:
    name: Trunk group overflow
    description: Sends calls to another arrangement when every channel is busy.
    usoc: ZVOPG
    paragraph: Q.4
    prices: [{monthly: 150.00, first: 250.00, additional: 250.00}]
  billing-conversion:
    name: Billing conversion
    description: Charged for changing payment option or usage package within the same term.
    kind: charge
    usoc: NRPZS NR9ZS
    paragraph: Q.4
    note: Paragraphs Q.4 and Q.5 give different USOCs, and both are accepted.
    prices: [{first: 6.25, additional: 6.25}]
  transfer-charge:
    name: Transfer charge
    description: Passing the service to a new customer.
    kind: charge
    paragraph: K
    prices: []
