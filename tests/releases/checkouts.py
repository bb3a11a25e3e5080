"""Unpacks a released commit, builds its virtualenv, and runs steps of the check in it or in the working tree."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VIRTUALENVS = ROOT / ".releases_cache"


class CannotCheck(Exception):
    """A step that the rest of the check depends on has failed."""


@dataclass(frozen=True)
class Checkout:
    """One version of the code, with the Python that has its requirements."""

    name: str
    root: Path
    python: Path

    def run(self, step, home, database_url, **arguments):
        """Run a function of `inside/__main__.py` in a process of this version, and return its answer."""
        # The developer's own Tariffbook settings are left out, so that no real mail server or Redis is reached.
        environment = {
            name: value for name, value in os.environ.items() if name in ("PATH", "HOME") or name.startswith("PG")
        }
        environment |= {"TARIFFBOOK_HOME": str(home), "DATABASE_URL": database_url}
        question, answer = home / "question.json", home / "answer.json"
        question.write_text(json.dumps(arguments))
        command = [self.python, "-m", "tests.releases.inside", step, question, answer]
        _run(command, f"The step {step!r} failed in {self.name}.", cwd=self.root, env=environment)
        return json.loads(answer.read_text())

    def migration_files(self):
        """Return the text of each migration, by its path."""
        paths = self.root.glob("*/migrations/[0-9]*.py")
        return {path.relative_to(self.root).as_posix(): path.read_text() for path in paths}


def working_tree():
    return Checkout("the working tree", ROOT, Path(sys.executable))


def unpack(release, folder):
    """Put a released commit in a new folder, with today's copy of this check."""
    _run(
        ["git", "cat-file", "-e", f"{release.commit}^{{commit}}"],
        f"This clone lacks the released commit {release}. If it is shallow, run `git fetch --unshallow`.",
    )
    folder.mkdir()
    archive = folder / "release.tar"
    _run(["git", "archive", "--output", archive, release.commit], f"Git could not export {release}.")
    _run(["tar", "-xf", archive, "-C", folder], f"The archive of {release} could not be unpacked.")
    shutil.copytree(Path(__file__).parent, folder / "tests/releases", dirs_exist_ok=True)
    return Checkout(f"release {release}", folder, _python_for(release, folder / "requirements.txt"))


def _python_for(release, requirements):
    """Return the Python of the release's virtualenv, which is built on first use."""
    folder = VIRTUALENVS / f"{release}-{sys.implementation.cache_tag}"
    python, finished = folder / "bin/python", folder / "installed"
    if not finished.exists():
        print(f"Installing the requirements of {release} in {folder.relative_to(ROOT)}", flush=True)
        failure = f"The requirements of {release} could not be installed."
        _run([sys.executable, "-m", "venv", "--clear", folder], failure)
        # time-machine is the check's own need: it sets the clock.
        _run([python, "-m", "pip", "install", "--quiet", "-r", requirements, "time-machine"], failure)
        finished.touch()
    return python


def _run(command, failure, cwd=ROOT, env=None):
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    if done.returncode:
        raise CannotCheck(f"{failure}\n{done.stdout}{done.stderr}".rstrip())
