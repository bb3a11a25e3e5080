#import "base.typ": *
#show: frame.with(data.title, footnote: data.contact)

#grid(
  columns: (1fr, 3.1in),
  gutter: 2em,
  [
    #text(size: 13pt, strong(data.customer))

    #grid(columns: 2, column-gutter: 1em, row-gutter: 0.6em, ..data.facts.map(((name, value)) => (quiet(name), value)).flatten())

    #data.how_to_pay
  ],
  block(fill: brand.lighten(93%), inset: 10pt, radius: 4pt, grid(
    columns: (1fr, auto),
    align: (left, right),
    row-gutter: 0.65em,
    ..data.summary.flatten(),
    strong[Total of this document], strong(data.total),
    [Earlier balance], data.previous,
    grid.cell(colspan: 2, line(length: 100%, stroke: 0.6pt + brand)),
    ..data.verdict.map(part => text(size: 11pt, fill: brand, strong(part))),
  )),
)

#if data.warnings != () {
  block(width: 100%, inset: 8pt, stroke: (left: 3pt + rgb("#c2670a")), fill: rgb("#fdf5ec"))[
    #for warning in data.warnings [#warning \ ]
    #quiet[Sign in at #data.portal, or call us, to see your choices.]
  ]
}

#for section in data.sections {
  heading(level: 2, section.title)
  table(
    columns: (1fr, 0.9in, 0.95in),
    align: (left, left, right),
    table.header([Charge], [Paragraph], [Amount]),
    ..for (what, working, paragraph, amount) in section.lines { ([#what \ #quiet(working)], paragraph, amount) },
    table.cell(colspan: 2, strong[Subtotal]), strong(section.total),
  )
}

#if data.usage != () [
  == Usage detail
  #if data.usage_cut != "" [#data.usage_cut The portal has them all as a file.]
  #text(size: 8.5pt, table(
    columns: (auto, auto, 1fr, auto),
    align: (left, left, left, right),
    inset: (x: 5pt, y: 3pt),
    table.header([Service], [When], [What], [Length]),
    ..data.usage.flatten(),
  ))
]
