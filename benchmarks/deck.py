"""Times importing the largest rate deck, and importing and billing calls by it, on SQLite in a temporary folder.

Run it as `python -m benchmarks.deck [CALLS]`. docs/usage.md has the figures.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tariffs.prefixes import MOST_PREFIXES

ACCOUNTS = 100
PUBLISHED = ("--effective", "2026-01-01", "--reason", "Benchmark", "--publish")


def _write_files(folder: Path, calls: int) -> None:
    chance = random.Random(1)
    prefixes = chance.sample(range(10**4, 10**7), MOST_PREFIXES)
    with (folder / "deck.csv").open("w") as file:
        file.write("prefix,destination,rate,timing\n")
        for prefix in prefixes:
            file.write(f"{prefix},Region {prefix % 2000},0.{chance.randrange(10_000):04},30/6\n")
    accounts = [f"A{n},Customer {n},a{n}@example.com\n" for n in range(ACCOUNTS)]
    (folder / "accounts.csv").write_text("".join(["account,name,email\n", *accounts]))
    services = [f"A{n},S{n},sip-trunk,Main St,2026-01-01,trunk\n" for n in range(ACCOUNTS)]
    (folder / "services.csv").write_text("".join(["account,service,offering,site,in_service,element\n", *services]))
    with (folder / "calls.csv").open("w") as file:
        file.write("id,service,started_at,type,seconds,to\n")
        for n in range(calls):
            answered = f"2026-01-{1 + n * 31 // calls:02} {n % 24:02}:{n % 59:02}:00"
            number = f"{chance.choice(prefixes)}{chance.randrange(10**5):05}"
            file.write(f"c{n},S{n % ACCOUNTS},{answered},outbound,{chance.randrange(900)},{number}\n")


def _command(folder: Path, *words: object) -> None:
    """Run a command, and print its wall time, start-up included, its processor time and its peak memory."""
    environment = {"PATH": os.environ["PATH"], "TARIFFBOOK_HOME": str(folder)}
    began = time.perf_counter()
    arguments = [sys.executable, "manage.py", *map(str, words)]
    process = subprocess.Popen(arguments, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{words[0]} failed.")
    seconds, busy = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    print(f"## {words[0]}: {seconds:.1f} s, {busy:.1f} s of processor, {usage.ru_maxrss // 1024} MB", flush=True)


def main(calls: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_files(folder, calls)
        _command(folder, "migrate")
        _command(folder, "import_offering", "sip-trunk", *PUBLISHED)
        _command(folder, "import_accounts", folder / "accounts.csv")
        _command(folder, "import_services", folder / "services.csv", "--bill-from", "2026-01-01")
        _command(folder, "import_deck", folder / "deck.csv", "--offering", "sip-trunk", *PUBLISHED)
        _command(folder, "import_usage", folder / "calls.csv")
        _command(folder, "run_billing", "--date", "2026-02-01", "--no-mail")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
