#import "base.typ": *
#show: frame.with(data.title, footnote: data.symbols)

#let margin(row) = table.cell(stroke: none, strong(row.symbols.split().map(symbol => "(" + symbol + ")").join(" ")))
#let kept(row, body) = if row.gone { strike(body) } else { body }

Rates and provisions in force on #data.day.
#if data.revised != "" [Margin symbols mark the changes of #data.revised.]

#data.description #strong(data.status)

== Rates
#text(size: 9pt, table(
  columns: (1fr, auto, if data.has_usocs { 0.7in } else { auto }, auto, auto, auto, auto, auto, 0.35in),
  align: (left, left, left, right, right, right, right, left, right),
  table.header([Element], [Term], if data.has_usocs [USOC], [Monthly], [First unit], [Further], [Per use],
    if data.has_paragraphs [Para.], table.cell(stroke: none)[]),
  ..for row in data.prices {
    let amounts = if row.priced { row.amounts.map(amount => kept(row, amount)) } else {
      (table.cell(colspan: 4, align: center, emph[Priced elsewhere]),)
    }
    (kept(row, row.label), row.term, quiet(row.usoc), ..amounts, row.paragraph, margin(row))
  },
))

#for topic in data.topics {
  heading(level: 2, topic.name)
  table(
    columns: (1fr, 0.9in, 0.35in),
    align: (left, left, right),
    table.header([Provision], if topic.rows.any(row => row.paragraph != "") [Paragraph], table.cell(stroke: none)[]),
    ..for row in topic.rows { (kept(row, row.text), row.paragraph, margin(row)) },
  )
}
