"""Run some tests, with a fault or without. The checkout is never edited."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

from environment import ROOT

from mutants.faults import Fault


class Outcome(NamedTuple):
    """How a run of pytest ended, the first test that failed if any, and what pytest printed."""

    kind: Literal["passed", "assertion", "crash", "timeout"]
    test: str = ""
    output: str = ""


def run_tests(tests: Sequence[Path], fault: Fault | None, seconds: float) -> Outcome:
    """Run test files in a new process, up to the first failure or for at most ``seconds``."""
    with TemporaryDirectory() as folder:
        copies = Path(folder) / "packages"
        failure = Path(folder) / "failure.json"
        if fault is not None:
            _copy_with(fault, copies)
        # PYTHONPATH precedes the installed packages, so the copy hides the plugin in the checkout.
        search_path = os.pathsep.join(map(str, (copies, ROOT / "scripts")))
        command = [sys.executable, "-m", "pytest", "-x", "-q", "-p", "no:cacheprovider"]
        command += ["-p", "mutants.reporter", f"--first-failure={failure}", *map(str, tests)]
        try:
            done = subprocess.run(
                command,
                cwd=ROOT,
                env=os.environ | {"PYTHONPATH": search_path},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                timeout=seconds,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return Outcome("timeout")
        if done.returncode == 0:
            return Outcome("passed")
        if not failure.exists():  # the tests could not be collected, or the process died
            return Outcome("crash", output=done.stdout)
        first = json.loads(failure.read_text("utf-8"))
        return Outcome("assertion" if first["asserted"] else "crash", first["test"], done.stdout)


def _copy_with(fault: Fault, folder: Path) -> None:
    """Copy the fault's package into a folder, and make the replacement in the copy."""
    source = fault.path()
    copy = folder / source.parent.name
    shutil.copytree(source.parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    faulty = source.read_text("utf-8").replace(fault.right, fault.wrong)
    (copy / source.name).write_text(faulty, "utf-8")
