#let data = json(bytes(sys.inputs.data))
#let brand = rgb("#0f4c81")
#let quiet(body) = text(size: 8.5pt, fill: luma(85), body)

#let frame(title, footnote: "", body) = {
  set document(title: title, author: data.carrier)
  set text(size: 10pt, number-width: "tabular")
  set page(
    paper: "us-letter",
    margin: (x: 0.8in, y: 0.9in),
    header: quiet[#data.carrier #h(1fr) #title],
    footer: quiet(context [#footnote #h(1fr) Page #counter(page).display("1 of 1", both: true)]),
  )
  set table(stroke: (_, y) => (bottom: if y == 0 { 0.8pt + brand } else { 0.3pt + luma(205) }), inset: (x: 4pt, y: 4.5pt))
  set table.cell(breakable: false)
  show table.cell.where(y: 0): set text(weight: "bold", size: 9pt)
  show heading: set text(fill: brand)
  show heading.where(level: 1): set text(size: 20pt)
  show heading.where(level: 2): set block(above: 1.5em, below: 0.7em)
  heading(level: 1, title)
  body
}
