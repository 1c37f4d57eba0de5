"""Time outside the budget: cold and warm runs of the command, each in a new process."""

import json
import math
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any, NamedTuple

import hillwalk
from benchmarks import table

COMMAND = str(Path(__file__).resolve().parents[1] / "hillwalk")
_REPEATS = 5

_SCRIPT = """
import numpy as np
import hillwalk
from hillwalk_bits import Bits

class Backpack(Bits):
    maximize = True

    def load(self, size):
        self.size = size
        self.worth, self.weights = np.random.default_rng(1).integers(1, 50, (2, size))

    @hillwalk.compiled
    def evaluate(self, values):{body}
        return worth, max(0, weight - 500 - {limit})

assert hillwalk.solve(Backpack, 100, iterations=1000).compiled
"""
_EVALUATE = {
    "A loop": """
        worth = weight = 0
        for item in range(self.size):
            worth += self.worth[item] * values[item]
            weight += self.weights[item] * values[item]""",
    "Whole arrays": """
        worth = (self.worth * values).sum()
        weight = (self.weights * values).sum()""",
}


class Timing(NamedTuple):
    """The seconds from a process's start to its end, and to the first solution that it shows."""

    wall: float
    first_solution: float
    result: Any

    @property
    def beyond_budget(self) -> float:
        return float(self.wall - min(1, self.result["seconds"]))


def run(_data: Path) -> None:
    """Time each default recipe on its example."""
    table.header("Recipe", "Cold: first solution", "Cold: beyond the budget", "Warm: beyond it")
    for recipe in (each.name for each in hillwalk.installed("encoding") if _has_default(each)):
        with TemporaryDirectory() as cache:
            cold, *warm = (_solve(recipe, cache) for _ in range(4))
        beyond = statistics.median(each.beyond_budget for each in warm)
        seconds = (cold.first_solution, cold.beyond_budget)
        table.row(f"`{recipe}`", *(f"{each:.1f} s" for each in seconds), f"{beyond:.2f} s")
    listing = statistics.median(_timed([COMMAND, "plugins"], "").wall for _ in range(9))
    print(f"\n`hillwalk plugins`: {listing:.2f} s")


def first_solution(data: Path) -> None:
    """Time `cvrp` from an empty cache on public instances."""
    table.header("Instance", "First solution", "Beyond the budget")
    for name in ("X-n101-k25", "X-n1001-k43"):
        timings = []
        for _ in range(_REPEATS):
            with TemporaryDirectory() as cache:
                timings.append(_solve("cvrp", cache, data / "cvrp" / f"{name}.vrp"))
        columns = zip(*((each.first_solution, each.beyond_budget) for each in timings), strict=True)
        table.row(name, *(f"{statistics.median(each):.1f} s" for each in columns))


def edit(_data: Path) -> None:
    """Time an author's script, each time with another number in its `evaluate`."""
    table.header("`evaluate` is written with", "After an edit", "Unchanged")
    for style, body in _EVALUATE.items():
        with TemporaryDirectory() as folder:
            script, walls = Path(folder) / "backpack.py", []
            for limit in range(_REPEATS + 1):
                script.write_text(_SCRIPT.format(body=body, limit=limit))
                command = [sys.executable, str(script)]
                walls.append([_timed(command, f"{folder}/cache").wall for _ in range(2)])
        columns = zip(*walls[1:], strict=True)  # the first run follows no edit
        table.row(style, *(f"{statistics.median(each):.1f} s" for each in columns))


def cold(_data: Path) -> None:
    """Compile each paper's method."""
    table.header("Recipe", "Cold: compiling")
    for recipe in (each.name for each in hillwalk.installed("recipe") if "/" in each.name):
        if "problem" in hillwalk.Recipe.load(recipe).table:
            with TemporaryDirectory() as cache:
                table.row(f"`{recipe}`", f"{_solve(recipe, cache).result['compile_seconds']:.1f} s")


def _has_default(problem: hillwalk.Entry) -> bool:
    return any(each.name == problem.name for each in hillwalk.installed("recipe"))


def _solve(recipe: str, cache: str, instance: Path | None = None) -> Timing:
    instance = instance or hillwalk.Recipe.load(recipe).problem().target.example
    return _timed([COMMAND, "solve", recipe, str(instance), "--time", "1", "--json"], cache)


def _timed(command: list[str], cache: str) -> Timing:
    environment = {**os.environ, "HILLWALK_CACHE": cache}
    first, messages = math.inf, ""
    with TemporaryFile("w+") as output:
        began = time.perf_counter()
        with subprocess.Popen(
            command, stdout=output, stderr=subprocess.PIPE, env=environment, text=True
        ) as process:
            for line in process.stderr or ():
                messages += line
                if " s  best " in line:
                    first = min(first, time.perf_counter() - began)
        wall = time.perf_counter() - began
        if process.returncode not in (0, 3):  # in a second, a weak method may find nothing feasible
            raise RuntimeError(messages)
        output.seek(0)
        return Timing(wall, first, json.load(output) if "--json" in command else None)
