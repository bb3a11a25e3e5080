"""Check that each released commit's data still opens, and that all it offered is still there."""

import argparse
import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from tests.releases import checkouts, comparing, signatures
from tests.releases.commits import RELEASES
from tests.releases.databases import scratch_database


def check(release, folder, database_url):
    """Yield a sentence for each way in which the working tree breaks a promise to this release."""
    released, current = checkouts.unpack(release, folder / "release"), checkouts.working_tree()
    home = folder / "home"
    home.mkdir()
    run_released = partial(released.run, home=home, database_url=database_url)
    run_current = partial(current.run, home=home, database_url=database_url)

    yield from comparing.migration_faults(released.migration_files(), current.migration_files())

    offered = run_released("describe")
    still_offered = run_current("describe", names=list(offered["python"]))
    yield from comparing.interface_faults(offered["interfaces"], still_offered["interfaces"])
    yield from signatures.python_faults(offered["python"], still_offered["python"])

    stored = run_released("fill", fillers=release.fillers)
    migrated = run_current("migrate")
    yield from comparing.table_faults(stored["tables"], migrated["tables"], migrated["moved_data"])
    reopened = run_current("reopen", exports=list(stored["exports"]))
    yield from comparing.export_faults(stored["exports"], reopened["exports"])
    yield from comparing.order_faults(stored["orders"], reopened["orders"])
    yield from reopened["faults"]

    rows = sum(len(table) for table in stored["tables"].values())
    print(
        f"Compared {len(offered['interfaces']['offered']):,} interface items, {len(offered['python']):,} Python names, "
        f"{rows:,} rows in {len(stored['tables'])} tables, and {len(stored['exports'])} exports."
    )


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.releases", description=__doc__)
    parser.add_argument(
        "--server",
        metavar="URL",
        default=os.environ.get("TEST_DATABASE_URL", ""),
        help="the PostgreSQL server on which to make a scratch database (default: TEST_DATABASE_URL, or else SQLite)",
    )
    server = parser.parse_args().server
    broken = False
    for release in RELEASES:
        print(f"Checking release {release} on {'PostgreSQL' if server else 'SQLite'}", flush=True)
        started, faults = time.monotonic(), 0
        with tempfile.TemporaryDirectory(prefix="tariffbook-releases-") as folder, scratch_database(server) as url:
            for fault in check(release, Path(folder), url):
                print(f"  BROKEN: {fault}", flush=True)
                faults += 1
        print(f"Release {release}: {faults or 'nothing'} broken, in {time.monotonic() - started:.0f} s.")
        broken = broken or faults > 0
    return 1 if broken else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except checkouts.CannotCheck as error:
        sys.exit(str(error))
