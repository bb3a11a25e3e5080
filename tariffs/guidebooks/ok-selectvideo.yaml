code: ok-selectvideo
name: SelectVideo
state: OK
time_zone: America/Chicago
source: Oklahoma guidebook, Primary Rate ISDN SelectVideo
description: >-
  Dial-up video and data over primary rate ISDN. The caller picks a bandwidth for each call, from 64 to 1,536 Kbps,
  and pays by the minute, by package or at a flat rate.

provisions:
  terms:
    kind: terms
    months: [0, 12, 36, 60]
    paragraph: E.3.b
  price-lock:
    kind: price-lock
    elements: [control-link, communication-link, link-extension]
    paragraph: I.9
    note: The text is silent on decreases, so none is passed on.
  expiry:
    kind: expiry
    paragraph: E.3.f
  options-fall-back:
    kind: fallback
    elements: [control-link/option-2, control-link/option-3, communication-link/option-2, communication-link/option-3]
    variant: option-1
    paragraph: E.3.f
    note: Options 2 and 3 have no month-to-month price, so Option 1 applies, to usage as well.
  package-ends:
    kind: ends-with-term
    elements: [usage-package]
    kept_on_renewal: true
    paragraph: E.7
    note: A package belongs to Option 2, which exists only on a term.
  renewal-terms:
    kind: term-closure
    months: [36, 60]
    actions: [renew, convert]
    except_on_change_to: [control-link/option-1]
    paragraph: E.3.c, E.3.f
  options-obsolete:
    kind: closure
    elements: [control-link/option-2, control-link/option-3, communication-link/option-2, communication-link/option-3,
      usage-package]
    actions: [install, move]
    paragraph: D.2
    note: No date is printed, so they are closed from the beginning.
  control-link:
    kind: quantity
    elements: [control-link]
    at_least: 1
    paragraph: I.4
  one-payment-option:
    kind: one-variant
    elements: [control-link, communication-link]
    paragraph: E.6.a
  one-package:
    kind: quantity
    elements: [usage-package]
    at_least: 1
    at_most: 1
    only_with: [control-link/option-2]
    paragraph: E.7.a
  package-needs-option-2:
    kind: requires
    elements: [usage-package]
    any_of: [control-link/option-2]
    paragraph: D.2.b
  link-extensions:
    kind: all-or-none
    elements: [link-extension]
    one_for_each: [control-link, communication-link]
    paragraph: D.3
  calling-line-ids:
    kind: capacity
    elements: [calling-line-id]
    carried_by: {control-link: 1, communication-link: 1}
    paragraph: J.2
  links-count-together:
    kind: first-unit
    leading: [control-link]
    following: [communication-link]
    paragraph: J.1.a
  conversion-credit:
    kind: conversion-credit
    days: 60
    months: 12
    paragraph: E.3.c
    note: The credit uses the prices of the day on which each charge was made.
  special-construction:
    kind: special-construction
    paragraph: H.5
  plan-change:
    kind: plan-change
    elements: [control-link, communication-link, usage-package]
    never_to: [control-link/option-2, control-link/option-3]
    charge: billing-conversion
    paragraph: E.6.b, E.7.b, I.12
  mid-term-conversion:
    kind: mid-term-conversion
    cost: termination
    deferred_charges_fall_due: true
    paragraph: E.3.e
  extension-with-its-link:
    kind: added-with
    elements: [link-extension]
    one_for_each: [control-link, communication-link]
    paragraph: I.8
  move-in-office:
    kind: move
    office: same
    elements: [control-link, communication-link]
    priced_as_months: 36
    paragraph: E.4.b
  move-to-other-office:
    kind: move
    office: other
    new_term: true
    termination: always
    deferred_charges_fall_due: true
    restarts_minimum_month: true
    paragraph: E.4.a
  transfer:
    kind: transfer
    paragraph: H.8
  transfer-charge:
    kind: order-charge
    element: transfer-charge
    occasions: [transfer]
    paragraph: H.8
    note: It is priced in another part of the guidebook.
  suspension:
    kind: suspension
    paragraph: E.1.f
  minimum-month:
    kind: minimum-month
    paragraph: E.3.a
  termination:
    kind: termination
    elements: [control-link, communication-link]
    paragraph: E.5
    note: The charge falls on the elements that the term covers, since any other can be dropped for nothing.
  speed:
    kind: speed
    kbps: 1544
    paragraph: C
  replaced:
    kind: replacement-waiver
    paragraph: E.5
  deferral:
    kind: deferral
    months: [12, 24, 36, 48, 60]
    new_service_only: true
    within_term: true
    balance: principal
    shared_by: [control-link, communication-link]
    paragraph: I.10
    note: The factors are printed in another part of the guidebook, so staff must enter them.
  long-distance:
    kind: not-included
    text: Long-distance charges for calls outside the market area
    paragraph: I.11.b
  option-1-calls:
    kind: bandwidth-plan
    only_with: [control-link/option-1]
    element: video-minute
    plan: option-1
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: I.7
  package-a-calls:
    kind: bandwidth-plan
    only_with: [usage-package/a]
    element: video-minute
    plan: package-a
    allowance: 11040
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: I.11
  package-b-calls:
    kind: bandwidth-plan
    only_with: [usage-package/b]
    element: video-minute
    plan: package-b
    allowance: 16560
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: I.11
  package-c-calls:
    kind: bandwidth-plan
    only_with: [usage-package/c]
    element: video-minute
    plan: package-c
    allowance: 34500
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: I.11
  option-3-calls:
    kind: bandwidth-plan
    only_with: [control-link/option-3]
    element: video-minute
    widest_call: {control-link: 23, communication-link: 24}
    paragraph: D.2.c

revisions:
  - effective: 2013-01-25
    reason: Terms longer than 12 months are no longer sold.
    provisions:
      long-terms-closed:
        kind: term-closure
        months: [36, 60]
        paragraph: E.3
  - effective: 2014-05-01
    reason: The service is kept only for existing customers at their present sites.
    provisions:
      grandfathered:
        kind: closure
        actions: [install, change, move]
        paragraph: Preamble
        note: A 12-month renewal or conversion stays open. Some footnotes say 1 March, and the head of the section is
          followed.

elements:
  control-link:
    name: Control link
    description: A primary rate line with 23 data channels and the signaling channel, good for calls up to 1,472 Kbps.
    usoc: ZSWZD
    paragraph: J.1.a
    variants: {option-1: Option 1, option-2: Option 2, option-3: Option 3}
    prices:
      - {variant: option-1, term: 0, monthly: 780.00, first: 5000.00, additional: 4500.00}
      - {variant: option-1, term: 12, monthly: 530.00, first: 2000.00, additional: 1500.00}
      - {variant: option-1, term: 36, monthly: 495.00, first: 1500.00, additional: 900.00}
      - {variant: option-1, term: 60, monthly: 465.00, first: 1500.00, additional: 900.00}
      - {variant: option-2, term: 12, monthly: 375.00, first: 6000.00, additional: 5660.00, usoc: ZSW2D}
      - {variant: option-2, term: 36, monthly: 325.00, first: 1500.00, additional: 955.00, usoc: ZSW2D}
      - {variant: option-2, term: 60, monthly: 300.00, first: 1500.00, additional: 955.00, usoc: ZSW2D}
      - {variant: option-3, term: 12, monthly: 4500.00, first: 3000.00, additional: 2660.00, usoc: ZSW3D}
      - {variant: option-3, term: 36, monthly: 4300.00, first: 1500.00, additional: 955.00, usoc: ZSW3D}
      - {variant: option-3, term: 60, monthly: 4000.00, first: 1500.00, additional: 955.00, usoc: ZSW3D}
  communication-link:
    name: Communication link
    description: A further line with 24 data channels. A 1,536 Kbps call needs one.
    usoc: ZSW1X
    paragraph: J.1.a
    variants: {option-1: Option 1, option-2: Option 2, option-3: Option 3}
    prices:
      - {variant: option-1, term: 0, monthly: 780.00, first: 5000.00, additional: 4500.00}
      - {variant: option-1, term: 12, monthly: 530.00, first: 2000.00, additional: 1500.00}
      - {variant: option-1, term: 36, monthly: 495.00, first: 1500.00, additional: 900.00}
      - {variant: option-1, term: 60, monthly: 465.00, first: 1500.00, additional: 900.00}
      - {variant: option-2, term: 12, monthly: 375.00, first: 6000.00, additional: 5660.00, usoc: ZSW4X}
      - {variant: option-2, term: 36, monthly: 325.00, first: 1500.00, additional: 955.00, usoc: ZSW4X}
      - {variant: option-2, term: 60, monthly: 300.00, first: 1500.00, additional: 955.00, usoc: ZSW4X}
      - {variant: option-3, term: 12, monthly: 4500.00, first: 3000.00, additional: 2660.00, usoc: ZSW5X}
      - {variant: option-3, term: 36, monthly: 4300.00, first: 1500.00, additional: 955.00, usoc: ZSW5X}
      - {variant: option-3, term: 60, monthly: 4000.00, first: 1500.00, additional: 955.00, usoc: ZSW5X}
  link-extension:
    name: Link extension
    description: Carries one link to a site beyond the serving office's own area.
    usoc: OTVSX
    paragraph: J.1.b
    prices: [{monthly: 50.00, first: 0.00, additional: 0.00}]
  video-minute:
    name: Video call minute
    description: One minute of an outgoing call, priced by plan, bandwidth and zone.
    kind: usage
    paragraph: J.1.c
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
    paragraph: J.1.c
    variants: {a: A, b: B, c: C}
    prices:
      - {variant: a, monthly: 425.00}
      - {variant: b, monthly: 600.00, usoc: ZPKBX}
      - {variant: c, monthly: 935.00, usoc: ZPKCX}
  backup-d-channel:
    name: Backup D channel
    description: A spare signaling channel that takes over if the first one fails.
    usoc: ZSWXA
    paragraph: J.2
    prices: [{monthly: 250.00, first: 200.00, additional: 0.00}]
  additional-number:
    name: Additional number
    description: One more telephone number on the same links.
    usoc: ZTN
    paragraph: J.2
    prices: [{monthly: 1.00, first: 10.75, additional: 10.75}]
  calling-line-id:
    name: Calling line ID
    description: Shows who is calling on one link.
    usoc: ZCE
    paragraph: J.2
    prices: [{monthly: 100.00, first: 100.00, additional: 100.00}]
  billing-conversion:
    name: Billing conversion
    description: Charged for changing payment option or usage package within the same term.
    kind: charge
    usoc: NR9ZS
    paragraph: J.2
    prices: [{first: 15.75, additional: 0.00}]
  transfer-charge:
    name: Transfer charge
    description: Passing the service to a new customer.
    kind: charge
    paragraph: H.8
    prices: []
