"""Time outside the budget: cold and warm runs of the command, each in a new process."""

import json
import os
import statistics
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import table

COMMAND = str(Path(__file__).resolve().parents[1] / "hillwalk")
INSTANCES = {"tsp": "tsp/pr1002.tsp", "qap": "qap/tai50a.dat"}


def run(data: Path) -> None:
    table.header("Recipe", "Cold: compiling", "Warm: outside the budget")
    for recipe in _call("recipes")[1]["recipes"]:
        problem = recipe["name"].partition("/")[0]
        with TemporaryDirectory() as cache:
            instance = (
                str(data / INSTANCES[problem]) if problem in INSTANCES else f"{cache}/instance"
            )
            if problem not in INSTANCES:
                subprocess.run([COMMAND, "generate", problem, "--out", instance], check=True)
            solves = [
                _call("solve", recipe["name"], instance, "--time", "1", cache=cache)
                for _ in range(2 if "/" in recipe["name"] else 4)
            ]
        outside = statistics.median(wall - min(1, result["seconds"]) for wall, result in solves[1:])
        table.row(
            f"`{recipe['name']}`", f"{solves[0][1]['compile_seconds']:.1f} s", f"{outside:.2f} s"
        )
    print(f"\n`hillwalk plugins`: {statistics.median(_call('plugins')[0] for _ in range(9)):.2f} s")


def _call(*arguments: str, cache: str = "") -> tuple[float, Any]:
    began = time.perf_counter()
    environment = {**os.environ, "HILLWALK_CACHE": cache}
    done = subprocess.run(
        [COMMAND, *arguments, "--json"], capture_output=True, env=environment, check=True
    )
    return time.perf_counter() - began, json.loads(done.stdout)
