#import "base.typ": *
#show: frame.with(data.title, footnote: data.contact)

#let priced(title, rows, total-name, total) = table(
  columns: (1fr, auto, auto, auto),
  align: (left, left, left, right),
  table.header(title, [Working], [Paragraph], [Amount]),
  ..rows.flatten(),
  table.cell(colspan: 3, strong(total-name)), strong(total),
)

Between *#data.carrier* and *#data.customer*. #data.dated.

#for remark in data.remarks { par(strong(remark)) }

#for service in data.services {
  heading(level: 2, service.heading)
  par(service.term)
  if service.items != () { priced([Monthly charge], service.items, [Each month], service.monthly) }
  for sentence in service.follows { par(sentence) }
  list(..service.provisions.map(((sentence, paragraph)) => [#sentence #quiet(paragraph)]))
}

#if data.charges != () [
  == One-time charges
  #priced([Charge], data.charges, [Total], data.one_time)
]

#if data.installments != () [
  == Installments
  These take the place of the deferred charges.
  #grid(columns: (1fr,) * 3, column-gutter: 2em, row-gutter: 0.6em, ..data.installments.map(((day, amount)) => [#day #h(1fr) #amount]))
]

#if data.over_term != "" [
  == Cost over the term
  *#data.over_term*, at the prices published so far and before usage and taxes.
]

#if data.not_included != () [
  == Not included
  #list(..data.not_included)
]

#block(breakable: false, above: 1.8em)[
  == Acceptance
  Paragraphs are those of our published guidebook, which governs this service.

  #if data.acceptance != "" { data.acceptance } else {
    v(2.5em)
    grid(columns: (2fr, 2fr, 1fr), gutter: 1.5em, ..("Name", "Signature", "Date").map(name => [#line(length: 100%, stroke: 0.5pt) #quiet(name)]))
  }
]
