"""The texts that a spreadsheet shows in a cell that has no value, such as `#N/A`."""

import re

ANY_ERROR = "#ERROR!"
UNCALCULATED = "#UNCALCULATED!"
"""Our own text for a formula that was saved without its result."""

# A CSV file has them in the language of the program that saved it. LibreOffice also has numbered ones, and a column
# that is too narrow may be saved as a row of hashes.
_ERROR = re.compile(
    r"#(?:N/A|N/D|N/B|NV|GETTING_DATA|#{2,})|Err:\d{3}"
    r"|#[¡¿]?(?:REF|VALUE|DIV/0|NAME|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|PYTHON|EXTERNAL|ERROR"
    r"|UNCALCULATED|VALOR|NOMBRE|NULO|NOME|VALEUR|NOM|NUL|WERT|BEZUG|ZAHL)[!?]",
    re.IGNORECASE,
)
FIRST_LETTERS = "#Ee"
"""What each of them starts with, which is quicker to test."""


def is_error(text: str) -> bool:
    return text[:1] in FIRST_LETTERS and _ERROR.fullmatch(text) is not None


def refuse_error(text: str) -> None:
    """Raise ValueError if a cell's text is a spreadsheet's error."""
    if text == UNCALCULATED:
        raise ValueError("This is a formula with no stored result. Open the file in a spreadsheet, and save it again.")
    if is_error(text):
        raise ValueError(f"{text} is a spreadsheet's error, and not a value. Mend the formula, or type the value in.")
