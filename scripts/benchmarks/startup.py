"""Time outside the budget: cold and warm runs of the command, each in a new process."""

import json
import os
import statistics
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import hillwalk
from benchmarks import table

COMMAND = str(Path(__file__).resolve().parents[1] / "hillwalk")


def run(_data: Path) -> None:
    """Time each default recipe on its example."""
    table.header("Recipe", "Cold: compiling", "Warm: outside the budget")
    for recipe in (each.name for each in hillwalk.installed("encoding") if _has_default(each)):
        with TemporaryDirectory() as cache:
            (_, cold), *warm = (_solve(recipe, cache) for _ in range(3))
        outside = statistics.mean(wall - min(1, result["seconds"]) for wall, result in warm)
        table.row(f"`{recipe}`", f"{cold['compile_seconds']:.1f} s", f"{outside:.2f} s")
    print(f"\n`hillwalk plugins`: {statistics.median(_call('plugins')[0] for _ in range(9)):.2f} s")


def cold(_data: Path) -> None:
    """Compile each paper's method."""
    table.header("Recipe", "Cold: compiling")
    for recipe in (each.name for each in hillwalk.installed("recipe") if "/" in each.name):
        if "problem" in hillwalk.Recipe.load(recipe).table:
            with TemporaryDirectory() as cache:
                table.row(f"`{recipe}`", f"{_solve(recipe, cache)[1]['compile_seconds']:.1f} s")


def _has_default(problem: hillwalk.Entry) -> bool:
    return any(each.name == problem.name for each in hillwalk.installed("recipe"))


def _solve(recipe: str, cache: str) -> tuple[float, Any]:
    example = hillwalk.Recipe.load(recipe).problem().target.example
    return _call("solve", recipe, str(example), "--time", "1", cache=cache)


def _call(*arguments: str, cache: str = "") -> tuple[float, Any]:
    began = time.perf_counter()
    environment = {**os.environ, "HILLWALK_CACHE": cache}
    done = subprocess.run(
        [COMMAND, *arguments, "--json"], capture_output=True, env=environment, check=False
    )
    if done.returncode not in (0, 3):  # in a second, a weak method may find nothing feasible
        raise RuntimeError(done.stderr.decode())
    return time.perf_counter() - began, json.loads(done.stdout)
