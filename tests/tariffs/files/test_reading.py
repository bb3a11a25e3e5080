"""What the reader makes of good, odd and bad files. It needs no database."""

import codecs
import random
from decimal import Decimal

import pytest
from pydantic import BaseModel

from common.tables.problems import BadFile
from tariffs.bundle import files
from tariffs.files import examples
from tariffs.files.reading import parse
from tariffs.files.writing import as_yaml
from tariffs.provisions import KINDS
from tariffs.provisions.base import OneElement, Rule
from tests.manual import ROOT, blocks
from tests.tariffs.files.samples import CALLS, FIBER, LATER, TRIAL, edited

WHOLE = FIBER + LATER + TRIAL


def problems(content):
    with pytest.raises(BadFile) as refusal:
        parse(content.encode() if isinstance(content, str) else content)
    return [str(problem) for problem in refusal.value.problems]


SLIPS = [
    ("monthly: 700", "montly: 700", 22, "Did you mean monthly?"),
    ("first: 500", "nrc: 500", 21, "Did you mean first?"),
    ("term: 12, monthly", "trem: 12, monthly", 22, "Did you mean term?"),
    ("time_zone", "Time Zone", 3, "Did you mean time_zone?"),
    ("Denver", "Denvr", 3, "Did you mean America/Denver?"),
    ("kind: terms", "kind: term", 7, "Did you mean terms?"),
    ("kind: terms", "type: terms", 7, "Did you mean kind?"),
    ("    kind: terms\n", "", 6, "needs a kind"),
    ("name: Router", "name: Router\n    kind: iten", 25, "not item, charge or usage. Did you mean item?"),
    ("    name: Router\n", "", 23, "name: This is missing from router."),
    ("[port]", "[prot]", 11, "no element 'prot'. Did you mean port?"),
    ("[port]", "[port/1gb]", 11, "Did you mean 1g?"),
    ("[port]", "port", 11, "needs a list"),
    ("[port]", "[]", 11, "at least 1 entry"),
    ("[0, 12]", "[0, 1 year]", 8, "not a whole number"),
    ("[0, 12]", "[0, 999]", 8, "at most 240"),
    ("percent: 50", "percent: 150", 14, "at most 100"),
    ("percent: 50", "percnt: 50", 14, "Did you mean percent?"),
    (", percent: 50", "", 14, "missing from row 2 of bands"),
    ("first_month: 7", "first_month: 7, last_month: 3", 14, "cannot end in month 3"),
    ("kind: terms", "kind: terms\n    revision: 1", 8, "no such key"),
    ("kind: terms", f"kind: terms\n    paragraph: {'x' * 41}", 8, "the limit is 40"),
    ("name: Router", f"name: {'x' * 101}", 24, "the limit is 100"),
    ("code: fiber", "code: My Fiber", 1, "Did you mean my-fiber?"),
    ("1 Gbps", "fast, cheap", 19, "needs quotes"),
    ("15.00", "1,500.00", 25, "with no comma"),
    ("monthly: 15.00", "monthly:15.00", 25, "space after the colon"),
    ("15.00", "NaN", 25, "not a number"),
    ("15.00", ".inf", 25, "not a number"),
    ("15.00", "1e999999", 25, "not a number"),
    ("15.00", "9" * 40, 25, "at most 30 characters"),
    ("15.00", "100000000", 25, "too large"),
    ("15.00", "0.1234567", 25, "six decimal places"),
    ("term: 0", "term: 012", 22, "Line 21 already has the price"),
    ("[{monthly: 15.00}]", "[{discontinued: true}]", 25, "leave its row out"),
    ("name: Router", "name: Router\n    name: Modem", 25, "also on line 24"),
    ("name: Router", "name: !!python/name:os.getcwd x", 24, "Tags (!) are not read"),
    ("name: Router", "name: *router", 24, "Nothing above is marked &router"),
    ("name: Router", "name: &a [*a]", 24, "Nothing above is marked &a"),
    ("name: Router", "name: Router: the box", 24, "quotes round any text that has a colon"),
    ("name: Router", "name: Rou\0ter", 24, "control character"),
    ("name: Router", 'name: "Rou\\0ter"', 24, "control character"),
    ("name: Router", 'name: "Router', 24, "quotation mark"),
    ("    name: Router", "\tname: Router", 24, "tab"),
    ("code: fiber", "```yaml\ncode: fiber", 1, "Take out the ``` lines"),
    ("code: fiber", "code:\xa0fiber", 1, "non-breaking"),
    ("[0, 12]", "[0, 12", 8, "[ is not closed"),
    ("\nelements:", "\n---\nelements:", 17, "one offering"),
    ("2041-01-01", "01/02/2041", 28, "not a date such as"),
    ("[leaving]", "[leavin]", 30, "Did you mean leaving?"),
    ("router: [{monthly: 16", "ruter: [{monthly: 16", 34, "Did you mean router?"),
    ("term: 12, discontinued", "term: 24, discontinued", 35, "No earlier row"),
    ("months: [12]}", "months: [12], since: 2030-01-01}", 32, "starts on the revision's date"),
    ("\ntrials:", "  - {effective: 2041-01-01, reason: Again}\ntrials:", 36, "line 28 has the same date"),
    ("item: port/1g", "item: prot/1g", 39, "Did you mean port?"),
]


@pytest.mark.parametrize(("old", "new", "line", "words"), SLIPS, ids=lambda value: str(value)[:20].replace("\0", ""))
def test_a_slip_is_one_problem_that_names_its_line_and_what_was_meant(old, new, line, words):
    [problem] = problems(edited(old, new, text=WHOLE))
    assert problem.startswith(f"line {line}: ")
    assert words in problem


def test_all_problems_are_reported_at_once():
    text = edited("Denver", "Nowhere", "[0, 12]", "[999]", "[port]", "[prot]", "term: 0", "term: 12", "15.00", "x")
    assert [problem.split(":")[0] for problem in problems(text)] == [f"line {n}" for n in (3, 8, 11, 22, 25)]


def test_a_new_kind_has_the_selectors_in_its_rows_checked(monkeypatch):
    class Part(BaseModel):
        element: OneElement

    class Kit(Rule):
        parts: tuple[Part, ...]

    Kit.kind = Kit.title = "kit"
    monkeypatch.setitem(KINDS, "kit", Kit)
    kit = "provisions:\n  kit:\n    kind: kit\n    parts:\n      - {element: port}\n      - {element: ruter}"
    assert problems(edited("provisions:", kit)) == [
        "line 10: element: There is no element 'ruter'. Did you mean router?"
    ]


def content(book):
    return dict(book) | {"decks": {name: deck.digest for name, deck in book.decks.items()}}


def bomb(seed):
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 10)]
    return "\n".join([f"a0: &a0 {seed}", *levels])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"", "empty"),
        (lambda: b"code,name\nfiber,Fiber\n", "not an offering's file"),
        (lambda: b"PK\x03\x04", "spreadsheet"),
        (lambda: edited("Router", "Café").encode("cp1252"), "line 24: This is not UTF-8"),
        (lambda: b"#" * (20 * 2**20 + 1), "at most 20 MB"),
        (lambda: "a: " + "[" * 50_000, "at most 12 deep"),
        (lambda: "a: [" + "1," * 100_000 + "]", "at most 100,000"),
        (lambda: bomb("x"), "at most 100,000"),
        (lambda: bomb("x" * 100_000), "at most 20 MB"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_whole(make, words):
    [problem] = problems(make())
    assert words in problem


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + FIBER.encode(),
        FIBER.encode("utf-16"),
        FIBER.encode("utf-16-le"),
        FIBER.replace("\n", "\r\n").encode(),
        f"---\n{FIBER}---\n".encode(),
        edited("900.00", "$900", "percent: 50", "percent: 50%").encode(),
        edited("name: Router", "name: Router\n    usoc:\n    note: ~\n    kind: Item").encode(),
        edited("term: 12", "term: *year", "[0, 12]", "[0, &year 12]").encode(),
    ],
    ids=range(8),
)
def test_another_way_of_writing_gives_the_same_book(content):
    assert as_yaml(parse(content)).replace("900,", "900.00,") == FIBER


def test_the_manual_shows_a_file_that_is_read():
    offering, revisions, _ = blocks(ROOT / "docs" / "offering-files.md", "yaml")
    assert parse(f"{offering}{revisions}".encode()).revisions


def test_no_amount_passes_through_a_float():
    book = parse(edited("15.00", "99999999.999999").encode())
    assert book.elements["router"].prices[0].monthly == Decimal("99999999.999999")


def test_the_bundled_files_are_read_as_the_loader_reads_them():
    for path, loaded in zip(sorted(files.FOLDER.glob("*.yaml")), files.read(), strict=True):
        book = parse(path.read_bytes())
        assert {name: getattr(book, name) for name, _ in loaded} == dict(loaded)


def test_each_example_is_found_by_its_code_and_survives_being_written():
    assert len(examples.codes()) >= 10
    for code, book in zip(examples.codes(), examples.books(), strict=True):
        assert book.code == code
        assert content(parse(as_yaml(book).encode())) == content(book)


def test_any_text_survives_being_written():
    chance = random.Random(14)
    pieces = [*"ab1 :#,[]{}&*!|>'\"%@`-?~\\\n\té\u2028\xa0", "null", "true", "1.5", ": ", " #", "---", "word " * 30]
    for _ in range(300):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 6))).strip()
        book = parse(FIBER.encode())
        book.description = book.elements["port"].prices[0].note = book.elements["router"].note = text
        assert content(parse(as_yaml(book).encode())) == content(book), text


def spoiled(chance, text):
    """The file with a few words swapped, dropped or replaced by something awkward."""
    awkward = [
        "",
        "[]",
        "{}",
        "[[]]",
        "{a: b}",
        "~",
        "-1",
        "0",
        "1e9",
        "NaN",
        "x" * 200,
        "*a",
        "&a b",
        "!x",
        "\t",
        "\n",
    ]
    awkward += ['"', ":", "- ", "1900-01-01", "2040-02-30", "port", "true", "٣", "²", "<<", "? ", "/", "9" * 5000]
    words = text.replace(",", " ,").replace("}", " }").replace("]", " ]").split(" ")
    places = [index for index, word in enumerate(words) if word]
    for place in chance.sample(places, chance.randint(1, 3)):
        ending = "\n" * words[place].count("\n")
        words[place] = chance.choice([chance.choice(awkward) + ending, words[chance.choice(places)]])
    return " ".join(words).encode()


def test_a_spoiled_file_gives_a_book_or_a_plain_refusal():
    chance = random.Random(14)
    texts = [WHOLE, CALLS, *(examples.path_of(code).read_text() for code in examples.codes())]
    books, said = 0, []
    for _ in range(1000):
        try:
            book = parse(spoiled(chance, chance.choice(texts)))
        except BadFile as refusal:
            assert refusal.problems  # noqa: PT017
            said += map(str, refusal.problems)
        else:
            books += 1
            assert content(parse(as_yaml(book).encode())) == content(book)
    assert books > 10
    assert not [text for text in said if "Input should" in text or len(text) > 600]
