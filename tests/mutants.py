"""Runs mutmut over the pure modules, and reports the faults that the tests did not notice. This is `make mutants`.

A mutant is a function with one small fault in it. It is killed if a test that needs no database then fails or hangs.
It survives otherwise, and also if no such test calls the function.

Each run starts from a new copy of the project, so no verdict is left over from earlier tests or code.
"""

import argparse
import ast
import json
import os
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from contextlib import chdir
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from mutmut.mutation.data import SourceFileMutationData
from mutmut.mutation.diff_apply import get_diff_for_mutant
from mutmut.stats import status_by_exit_code

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "mutants" / "project"
SURVIVORS = ROOT / "mutants" / "survivors.txt"
CONTRACT = "The arithmetic is pure"
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]


class Mutant(NamedTuple):
    name: str
    path: Path
    line: int
    status: str

    @property
    def killed(self):
        return self.status in ("killed", "timeout")


def pure_files():
    """The files of the modules that the import contract calls pure."""
    [contract] = [contract for contract in SETTINGS["importlinter"]["contracts"] if contract["name"] == CONTRACT]
    paths = []
    for module in contract["source_modules"]:
        place = ROOT / module.replace(".", "/")
        paths += place.rglob("*.py") if any(place.glob("*.py")) else [place.with_suffix(".py")]
    return sorted(path.relative_to(ROOT) for path in paths)


def is_chosen(path, patterns):
    """Whether a pattern, such as `orders.pricing`, `billing.rating` or `billing.rating.*`, takes in a file."""
    module = ".".join(path.with_suffix("").parts)
    return any(fnmatch(f"{module}.", f"{pattern.removesuffix('.*')}.*") for pattern in patterns)


def without_decorators(source):
    """Rewrite a module so that mutmut, which passes over a decorated function, takes in every function.

    `@property` above a function becomes `name = property(name)` on the blank line below it, so no line moves.
    `@cache` and `@lru_cache` are dropped, since an answer kept from before the fault would hide it.
    """
    lines = [*source.splitlines(), ""]
    for function in ast.walk(ast.parse(source)):
        if not isinstance(function, ast.FunctionDef):
            continue
        decorators = [ast.unparse(decorator) for decorator in function.decorator_list]
        if decorators in ([], ["classmethod"], ["staticmethod"]):  # mutmut takes these as they are.
            continue
        for decorator in function.decorator_list:
            for number in range(decorator.lineno, decorator.end_lineno + 1):
                lines[number - 1] = ""
        wrapped = function.name
        for decorator in reversed(decorators):
            if decorator.partition("(")[0] not in ("cache", "lru_cache"):
                wrapped = f"{decorator}({wrapped})"
        assert not lines[function.end_lineno], f"There is no blank line after {function.name}. Run `make format`."
        lines[function.end_lineno] = f"{' ' * function.col_offset}{function.name} = {wrapped}"
    return "\n".join(lines) + "\n"


def copy_project(chosen):
    """Make the copy that mutmut works on, set to mutate only the chosen files."""
    shutil.rmtree(COPY, ignore_errors=True)
    COPY.mkdir(parents=True)
    for name in [*SETTINGS["mutmut"]["source_paths"], *SETTINGS["mutmut"]["also_copy"]]:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, COPY / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, COPY / name)
    for path in pure_files():
        (COPY / path).write_text(without_decorators((ROOT / path).read_text()))
    heading = "[tool.mutmut]\n"
    only = f"only_mutate = {json.dumps([str(path) for path in chosen])}\n"
    (COPY / "pyproject.toml").write_text((ROOT / "pyproject.toml").read_text().replace(heading, heading + only))


def run_mutmut(jobs):
    """Judge every mutant. pytest starts again for each one, so it is spared the search for plugins."""
    command = [Path(sys.executable).with_name("mutmut"), "run", "--max-children", str(jobs)]
    plugins = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_PLUGINS": "pytest_django.plugin,time_machine"}
    if subprocess.run(command, env=os.environ | plugins).returncode:
        sys.exit("mutmut stopped early. Some test that needs no database must reach these modules, and all must pass.")


def read_mutants(path):
    """The mutants of one file with their verdicts, in the order of its lines."""
    results = SourceFileMutationData(path=path)
    results.load()
    mutants = []
    for name, exit_code in results.exit_code_by_key.items():
        span = results.source_span_by_key.get(name)
        mutants.append(Mutant(name, path, span.start_line if span else 0, status_by_exit_code[exit_code]))
    return sorted(mutants, key=lambda mutant: mutant.line)


def describe(mutant):
    """Where a mutant is, how it fared, and the lines that it changes."""
    diff = get_diff_for_mutant(mutant.name, path=mutant.path).splitlines()[2:]
    changes = [f"  {line[0]} {line[1:].strip()}" for line in diff if line.startswith(("-", "+"))]
    function = mutant.name.rpartition(".")[2].removeprefix("x_").removeprefix("xǁ").replace("ǁ", ".")
    heading = f"{mutant.path}:{mutant.line} {function.replace('__mutmut_', ' #')} ({mutant.status})"
    return "\n".join([heading, *changes, "", ""])


def share_killed(title, mutants):
    """One row of the closing table."""
    killed = sum(mutant.killed for mutant in mutants)
    others = Counter(mutant.status for mutant in mutants if mutant.status != "killed")
    remarks = ", ".join(f"{status}: {number}" for status, number in sorted(others.items()))
    return f"{title!s:40} {killed:5} of {len(mutants):5} killed {killed / len(mutants):7.1%}  {remarks}".rstrip()


def main():
    parser = argparse.ArgumentParser(description="Find the small faults that the tests would not notice.")
    parser.add_argument("modules", nargs="*", default=["*"], help="such as orders.pricing or 'billing.rating.*'")
    parser.add_argument("--jobs", type=int, default=1, help="how many mutants to judge at a time")
    options = parser.parse_args()
    for pattern in options.modules:
        if not any(is_chosen(path, [pattern]) for path in pure_files()):
            parser.error(f"{pattern} names none of the modules that are mutated.")
    chosen = [path for path in pure_files() if is_chosen(path, options.modules)]

    SURVIVORS.unlink(missing_ok=True)
    copy_project(chosen)
    with chdir(COPY):
        run_mutmut(options.jobs)
        by_file = {path: mutants for path in chosen if (mutants := read_mutants(path))}
        everything = [mutant for mutants in by_file.values() for mutant in mutants]
        survivors = [describe(mutant) for mutant in everything if not mutant.killed]
    rows = [share_killed(path, mutants) for path, mutants in by_file.items()]
    table = "\n".join([*rows, share_killed("In all", everything)])
    SURVIVORS.write_text(f"{table}\n\n{''.join(survivors)}")
    print(f"\n{table}\nThe survivors are listed in {SURVIVORS.relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
