"""Seeded ways to spoil good input. Set FUZZ to a number to try that many times as much, with that seed."""

import copy
import os
import random
import traceback
from contextlib import contextmanager

SCALE = int(os.environ.get("FUZZ", "1"))
WORDS = [
    *("", " ", "-", "--", "0", "-1", "1.5", "007", "100001", "2147483648", "9" * 20, "9" * 5000, "1e30", "1e-30"),
    *(
        "1e999999999",
        "1e-999999999",
        "0e-999999",
        "NaN",
        "Infinity",
        "²",
        "٣",
        "１２",
        "é" * 300,
        "\U0001f600",
        "\x00",
        "\x1b",
    ),
    *("\udcff", "a\nb", '"', "'", "%", "%s", "{0}", "\\", "/", ".", "..", ",", "=1+1", "#N/A", "<b>", "default"),
    *("0001-01-01", "1900-01-01", "2099-12-31", "9999-12-31", "2026-02-30", "2026-03-08 02:30", "24:00", "25:61"),
    *("0001-01-01T00:00+23:59", "9999-12-31T23:59-23:59", "2099-12-31T23:59-23:59", "S1", "S2", "A1"),
]
VALUES = [None, True, False, 0, 1, -1, 2, 240, 241, 10**5, 10**9, 2**63, 10**40, 0.5, 1e300, [], [[]], {}, [None]]


def tries(count):
    """Yield a source of chance, as many times as the test should try."""
    chance = random.Random(SCALE)
    for _ in range(count * SCALE):
        yield chance


def spoiled_text(chance, text):
    """Put an awkward word in place of the text, or of a part of it."""
    if chance.random() < 0.3:
        return chance.choice(WORDS)
    start = chance.randrange(len(text) + 1)
    end = start + chance.choice([0, 1, 1, 2, 5])
    return text[:start] + chance.choice([chance.choice(WORDS), "", text[start:end] * 2]) + text[end:]


def spoiled_data(chance, data):
    """Return a copy of some JSON data with one value replaced, removed or repeated."""
    data = copy.deepcopy(data)
    holder, key = chance.choice(list(_places(data)))
    value, how = holder[key], chance.random()
    if how < 0.1:
        del holder[key]
    elif how < 0.2 and isinstance(holder, list):
        holder.append(value)
    elif how < 0.6 and isinstance(value, str):
        holder[key] = spoiled_text(chance, value)
    else:
        holder[key] = copy.deepcopy(chance.choice(chance.choice([VALUES, VALUES, WORDS])))
    return data


def _places(data):
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield data, key
            yield from _places(data[key])


class Outcomes:
    """Counts results and refusals, and keeps the first input that ended in each other kind of error."""

    def __init__(self, *refusals):
        self.refusals, self.results, self.refused, self.crashes = refusals, 0, 0, {}

    @contextmanager
    def of(self, given):
        try:
            yield
        except self.refusals as refusal:
            self.refused += 1
            # Python's own words mean that the error was an accident, though of a class that passes for a refusal.
            if not str(refusal) or any(words in str(refusal) for words in _PYTHONS_OWN):
                self.crashes.setdefault(f"{refusal!r:.90}", f"{given!a:.400}")
        except Exception as error:
            ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "/lib/" not in frame.filename]
            self.crashes.setdefault(
                f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}", f"{given!a:.900}"
            )
        else:
            self.results += 1

    def check(self):
        assert not self.crashes, "\n".join(f"{what}\n    {given}" for what, given in self.crashes.items())
        assert self.results, "Everything was refused, so the inputs cannot have got far."
        assert self.refused


_PYTHONS_OWN = ("invalid literal", "set_int_max_str_digits", "values to unpack", "codec can't", "<class ", "null byte")
