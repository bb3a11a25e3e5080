"""An offering as one YAML file. A *book* is such a file's content, as an `OfferingFile`.

    book = reading.parse(content)             # from bytes; raises `BadFile` with every problem and its line
    book = exporting.book_of("fiber", day)    # of an offering in the catalog
    book = examples.read("sip-trunk")         # `examples.codes()` and `examples.books()` list them
    text = writing.as_yaml(book)

    book = book.renamed(code="fiber-tx", name="Fiber", state="TX", time_zone="America/Chicago")  # any of the four
    revision = workflow.start(day, "A new offering", audit)
    outcome = drafting.draft_into(revision, book, audit)               # into a given draft
    outcome = drafting.draft(book, day, "A new offering", audit)       # into a new one, if anything differs
    outcome.offering, outcome.revisions, outcome.summary()

Drafting creates the offering and elements that are new, and raises `Refused` with nothing stored. Each of a book's
`revisions` that is dated after the draft becomes a further draft. `schema` describes the format to editors, and
`decks` shows how a file holds a rate deck.
"""
