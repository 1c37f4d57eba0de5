"""How long each output of a large plan takes to write, and to read back."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hillwalk
from benchmarks import table
from hillwalk_tables import format_clock, format_csv

_STOPS = 10_000
_SUFFIXES = (".xlsx", ".html", ".csv", ".json", ".geojson", ".gpx", ".png")
_READ_BACK = (".xlsx", ".csv")
# Each output has a process of its own, so that it pays for its imports and for the description.
_WRITER = """
import sys, time, hillwalk
problem, instance, solution, output = sys.argv[1:]
verdict = hillwalk.verify(problem, instance, solution)
began = time.perf_counter()
(verdict.plot if output.endswith(".png") else verdict.write)(output)
print(time.perf_counter() - began)
"""


def _stops(path: Path, capacity: int | None) -> None:
    """Write stops around a depot, with two columns that only the plan uses."""
    rng = np.random.default_rng(1)
    points = np.round(rng.normal((52.0, 5.5), (0.15, 0.25), (_STOPS, 2)), 5).tolist()
    rows: list[list[object]] = [["name", "latitude", "longitude", "address", "note"]]
    rows += [["Depot", 52.0, 5.5, "Dock Road 2", ""]]
    rows += [
        [f"Stop {x}", *point, f"Mill Lane {x}", "ring twice"] for x, point in enumerate(points)
    ]
    if capacity:
        rows[0] += ["demand", "ready", "due", "service", "capacity", "speed"]
        rows[1] += ["", "05:00", "23:00", "", capacity, 50]
        for number, row in enumerate(rows[2:]):
            window = format_clock(420 + number % 180), format_clock(1020 + number % 180)
            row.extend([1 + number % 9, *window, 3, "", ""])
    path.write_text(format_csv(rows), "utf-8")


def run(_data: Path) -> None:
    table.header("Problem", "Routes", *(f"`{each}`, s" for each in _SUFFIXES), "Page, MB")
    for problem, capacity in (("vrptw", 50), ("vrptw", 500), ("tsp", None)):
        with TemporaryDirectory() as name:
            folder = Path(name)
            instance = folder / "stops.csv"
            _stops(instance, capacity)
            result = hillwalk.solve(problem, instance, time=5)
            result.write(folder / "solved.json")
            seconds = []
            for suffix in _SUFFIXES:
                files = instance, folder / "solved.json", folder / f"plan{suffix}"
                command = [sys.executable, "-c", _WRITER, problem, *map(str, files)]
                printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
                seconds.append(f"{float(printed):.2f}")
            for suffix in _READ_BACK:
                verdict = hillwalk.verify(problem, instance, folder / f"plan{suffix}")
                assert np.isclose(verdict.objective, result.objective, rtol=1e-12), suffix
            routes = len(result.solution) if capacity else 1
            megabytes = (folder / "plan.html").stat().st_size / 1e6
            table.row(f"`{problem}`", f"{routes:,}", *seconds, f"{megabytes:.1f}")
