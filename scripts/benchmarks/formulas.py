"""The scheduler's shipped configurations, on published instances turned into their tables."""

import itertools
import math
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hillwalk
from benchmarks import table
from benchmarks.quality import SECONDS, SEEDS, best_known
from benchmarks.scheduling import read_jobs
from hillwalk_scheduler import __file__ as package
from hillwalk_tables import format_csv

Rows = list[dict[str, Any]]
Check = Callable[[Rows], float]
"""Scores a schedule from the published file alone, and fails if it breaks a rule."""


def _write(folder: Path, **tables: Iterable[Iterable[Any]]) -> None:
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text(format_csv(list(map(list, rows))))


def _lines(rows: Rows) -> list[Rows]:
    ordered = sorted(rows, key=lambda row: (row["resource"], row["start"]))
    return [list(own) for _, own in itertools.groupby(ordered, lambda row: row["resource"])]


def _tour(path: Path, folder: Path) -> Check:
    words = path.read_text().partition("EDGE_WEIGHT_SECTION")[2].partition("DISPLAY")[0].split()
    distances = np.array(words, int).reshape(math.isqrt(len(words)), -1)
    _write(
        folder, cities=[["name"], *([n + 1] for n in range(len(distances)))], distances=distances
    )

    def check(rows: Rows) -> float:
        cities = [int(row["task"]) - 1 for row in _lines(rows)[0]]
        assert sorted(cities) == list(range(len(distances)))
        return float(distances[cities, np.roll(cities, -1)].sum())

    return check


def _jobshop(path: Path, folder: Path) -> Check:
    jobs = read_jobs(path)
    steps = [
        (f"J{job}-{step}", machine, duration, f"J{job}-{step - 1}" * (step > 0))
        for job, own in enumerate(jobs)
        for step, (machine, duration) in enumerate(own)
    ]
    machines: list[Any] = [["name"], *([n] for n in range(len(jobs[0])))]
    _write(folder, steps=[("name", "machine", "duration", "after"), *steps], machines=machines)

    def check(rows: Rows) -> float:
        start = {row["task"]: row["start"] for row in rows}
        starts = np.reshape([start[name] for name, *_ in steps], (len(jobs), -1))
        return float(hillwalk.verify("jobshop", path, starts.tolist()).objective)

    return check


def _assignment(path: Path, folder: Path) -> Check:
    numbers = np.array(path.read_text().split(), int)
    agents, jobs = numbers[:2]
    (costs, loads), limits = numbers[2:-agents].reshape(2, agents, jobs), numbers[-agents:]
    _write(
        folder, jobs=[["name"], *([n + 1] for n in range(jobs))], profits=-costs.T, loads=loads.T
    )
    _write(folder, agents=[("name", "capacity"), *enumerate(limits, 1)])
    model = folder / "model.toml"  # with no price on load, the builder leaves jobs unassigned
    model.write_text(model.read_text().replace("price = 0", "price = 1"))

    def check(rows: Rows) -> float:
        agent, job = (np.array([int(row[x]) - 1 for row in rows]) for x in ("resource", "task"))
        assert len(set(job)) == jobs
        assert (np.bincount(agent, loads[agent, job], agents) <= limits).all()
        return float(costs[agent, job].sum())

    return check


def _delivery(path: Path, folder: Path) -> Check:
    lines = [line.split() for line in path.read_text().split("\n")]
    (vehicles, capacity), depot, *stops = ([*map(int, x)] for x in lines if x and x[0].isdigit())
    fleet = ((n, *depot[1:3], capacity, depot[5]) for n in range(vehicles))
    _write(folder, vehicles=[("name", "x", "y", "capacity", "back"), *fleet])
    _write(folder, customers=[("name", "x", "y", "load", "earliest", "latest", "service"), *stops])

    def check(rows: Rows) -> float:
        total = 0.0
        for own in _lines(rows):
            route, time = [depot, *(stops[int(row["task"]) - 1] for row in own), depot], 0.0
            assert sum(stop[3] for stop in route) <= capacity
            for one, other in itertools.pairwise(route):
                leg = math.dist(one[1:3], other[1:3])
                time, total = max(time + one[6] + leg, other[4]), total + leg
                assert time <= other[5] + 1e-6
        return total

    return check


_CASES = (
    ("jobshop", "jobshop", "ft06", _jobshop),
    ("tour", "tsp", "bays29", _tour),
    ("assignment", "gap", "c05100", _assignment),
    ("delivery", "vrptw", "C101", _delivery),
)


def _row(path: Path, check: Check, recipe: str) -> tuple[str, str, str]:
    settings = {"termination.seconds": SECONDS}
    runs = [hillwalk.solve(recipe, path, seed=seed, settings=settings) for seed in SEEDS]
    values = [check(each.solution) for each in runs]
    assert np.allclose(values, [abs(each.objective) for each in runs])
    return (
        ", ".join(f"{value:.6g}" for value in values),
        f"{max(each.seconds for each in runs):.1f} s, {sum(x.evaluations for x in runs) // 3:,}",
        f"{1e6 * sum(x.seconds for x in runs) / sum(x.evaluations for x in runs):.1f} µs",
    )


def run(data: Path) -> None:
    table.header("Instance", "Recipe", "Best", "By seed", "Time, evaluations", "Per evaluation")
    for model, kind, name, convert in _CASES:
        path = next(x for x in sorted((data / kind).glob(f"{name}*")) if x.suffix != ".sol")
        with TemporaryDirectory() as scratch:
            folder = Path(scratch) / model
            shutil.copytree(Path(package).with_name("examples") / model, folder)
            check, best = convert(path, folder), best_known(data / kind)[name]
            for recipe in ("scheduler", "scheduler/genetic")[: 1 + (model in ("jobshop", "tour"))]:
                cells = _row(folder / "model.toml", check, recipe)
                table.row(name, recipe, f"{best:g}", *cells)
