"""Reduce a part of this project's own test suite, and run only what was chosen."""

import os
import sqlite3
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hillwalk
from benchmarks import table

Lines = set[tuple[str, int]]

_ROOT = Path(__file__).resolve().parents[2]
_ROUNDS = 5
_TESTS = [
    *(f"tests/core/test_{name}.py" for name in ("cli", "recipes", "terminations", "text")),
    *(f"tests/plugins/readers/test_{name}.py" for name in ("clock", "tables", "tsplib")),
    "tests/plugins/libraries/test_curves.py",
    *(f"tests/plugins/encodings/test_{name}.py" for name in ("permutation", "vectors")),
]


def _covered(data: Path, *arguments: str) -> tuple[Lines, float]:
    """Run some tests. Give the lines of source that ran in their process, and the seconds."""
    command = [sys.executable, "-m", "pytest", "--cov=core", "--cov=plugins", "--cov-report="]
    began, variables = time.perf_counter(), os.environ | {"COVERAGE_FILE": str(data)}
    subprocess.run(
        [*command, *arguments], cwd=_ROOT, env=variables, check=True, stdout=subprocess.DEVNULL
    )
    with closing(sqlite3.connect(data)) as database:
        rows = database.execute("select path, numbits from line_bits join file on id = file_id")
        lines = {
            (path, int(line))
            for path, bits in rows
            for line in np.flatnonzero(np.unpackbits(np.frombuffer(bits, "B"), bitorder="little"))
        }
    return lines, time.perf_counter() - began


def _cells(runs: Sequence[tuple[Lines, float]], whole: Lines) -> tuple[str, int, str]:
    """Give the lines that ran every time, those lost, and the median seconds."""
    kept = set.intersection(*(lines for lines, _ in runs))
    return f"{len(kept):,}", len(whole - kept), f"{np.median([each for _, each in runs]):.0f}"


def run(_data: Path) -> None:
    table.header("Tests", "Count", "Lines", "Lines lost", "Seconds")
    with TemporaryDirectory() as name:
        data, part, chosen = (Path(name) / each for each in ("whole", "part", "chosen.txt"))
        _covered(part, *_TESTS)  # so that the later runs find the machine code in its cache
        whole, _ = _covered(data, "--cov-context=test", *_TESTS)
        result = hillwalk.solve("test-suite", data)
        result.write(chosen)
        # Recording contexts takes time, so neither side does it while it is timed.
        rounds = [(_covered(part, *_TESTS), _covered(part, f"@{chosen}")) for _ in range(_ROUNDS)]
    of_all, of_chosen = zip(*rounds, strict=True)
    table.row("All", result.measures["pool"], *_cells(of_all, whole))
    table.row(f"Chosen ({result.stopped_by})", len(result.solution), *_cells(of_chosen, whole))
