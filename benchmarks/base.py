"""Files for a made-up carrier: two of the demo's services to an account, with terms spread over the calendar."""

import csv
import random
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path

SAMPLE = Path(__file__).parents[1] / "config/demo/samples/services.csv"
METERED = ("ok-selectvideo", "ar-selectvideo", "ok-digiline", "ok-intellinumber")


def write(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerow(header)
        csv.writer(file).writerows(rows)
    return path


def accounts(folder: Path, count: int) -> Path:
    rows = ((f"A{n}", f"Customer {n}", f"c{n}@example.com", "education") for n in range(count))
    return write(folder / "accounts.csv", ("account", "name", "email", "tags"), rows)


def services(folder: Path, count: int, start: date) -> tuple[Path, dict[str, list[str]]]:
    """With the codes of each offering's services. Account A0 has 2,000, for the portal."""
    sample = list(csv.DictReader(SAMPLE.read_text().splitlines()))
    models, chance = [list(rows) for _, rows in groupby(sample, lambda row: row["service"])], random.Random(1)
    codes: dict[str, list[str]] = {}

    def rows() -> Iterator[Iterable[object]]:
        for number in range(2 * count):
            model = chance.choice(models)
            codes.setdefault(model[0]["offering"], []).append(f"S{number}")
            own = {"account": f"A{number // 2 if number >= 2000 else 0}", "service": f"S{number}"}
            months = int(model[0]["term_months"])
            own["term_start"] = str(start - timedelta(chance.randrange(months * 30))) if months else ""
            yield from ((row | own).values() for row in model)

    return write(folder / "services.csv", list(sample[0]), rows()), codes


def calls(folder: Path, count: int, codes: dict[str, list[str]], month: date) -> Path:
    chance, metered = random.Random(2), [code for offering in METERED for code in codes[offering]]
    rows = (
        (
            *(f"C{n}", chance.choice(metered)),
            f"{month + timedelta(n * 28 // count)} {chance.randrange(24):02}:{n % 60:02}:{chance.randrange(60):02}",
            *(chance.randrange(3600), chance.choice((64, 128, 384)), chance.choice(("intra", "intra", "outside"))),
        )
        for n in range(count)
    )
    return write(folder / "usage.csv", ("id", "service", "started_at", "seconds", "kbps", "zone"), rows)


def routing(folder: Path, service: str) -> Path:
    zips = (
        (service, f"Area {n % 50}", f"{73000 + n // 1000}-{n % 1000:04}", 9185550100 + n % 50) for n in range(10**5)
    )
    rows = [(service, "", "default", 4055550199), *zips]
    return write(folder / "routing.csv", ("service", "trade_area", "zip", "destination"), rows)
