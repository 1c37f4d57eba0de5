"""`vrp` on a wholesaler's day and on a very large one, and what its generality costs in speed."""

import functools
import statistics
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hillwalk
from benchmarks import day_checks, rich_routes, table
from benchmarks.process import GRACE_SECONDS, require_no_faults, run_alone
from benchmarks.quality import SEEDS
from benchmarks.route_checks import Run, compared
from benchmarks.route_files import read_instance
from benchmarks.selection import Selection

_TUESDAY = "cases/planning/deliveries/tuesday.xlsx"
_COMPARISON = {
    "problem.distance_cost": 0,
    "problem.driving_cost": 1,
    "problem.skip_cost": day_checks.PRIZE,
    "problem.breaks": False,
}
_ORDERS = 10_000
_TEXTBOOK = ("cvrp/X-n200-k36.vrp", "cvrp/X-n1001-k43.vrp", "vrptw/RC208.txt", "vrptw/R1_10_1.vrp")
_RIDE_MINUTES = (600, 180)  # the first limit never binds, so it shows the rule's own cost
_WARMING_SECONDS = 0.5


def run(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    if selection.only == "peer":
        raise SystemExit("fleet-day runs no peer")
    parts: dict[str, tuple[Callable[[Path, float, Sequence[int]], list[Run]], float]] = {
        "tuesday": (_tuesday, 5),
        "large": (_large, 30),
        "textbook": (_textbook, 5),
        "chilled": (_chilled, 5),
    }
    runs = []
    for part, seconds in selection.among(parts).values():
        runs += part(data, selection.seconds or seconds, selection.seeds or SEEDS)
        print(flush=True)
    require_no_faults([each.is_faulty for each in runs])


def _tuesday(data: Path, seconds: float, seeds: Sequence[int]) -> list[Run]:
    path = data.parent / _TUESDAY
    table.header(f"{path.name}, {seconds:g} s, seed", "Cost", "Vehicles", "Orders left out")
    runs = []
    for budget, seed in [(_WARMING_SECONDS, 0), *((seconds, seed) for seed in seeds)]:
        job = functools.partial(rich_routes.solve_vrp, path, budget, seed, _COMPARISON)
        outcome = run_alone(job, budget + GRACE_SECONDS)
        score = None if outcome.solution is None else day_checks.score(path, outcome.solution)
        runs.append(compared(outcome, score) if score else Run(outcome, None))
        if len(runs) > 1:
            counts = (score.vehicles, score.unassigned) if score else ("", "")
            table.row(seed, runs[-1].shown(), *counts)
    return runs


def _large(_data: Path, seconds: float, seeds: Sequence[int]) -> list[Run]:
    titles = "Feasible", "Cost", "Vehicles", "Whole process (s)", "Peak MB"
    table.header(f"{_ORDERS:,} orders, {seconds:g} s, seed", *titles)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "large.vrp"
        path.write_text(large_instance(_ORDERS))
        runs = rich_routes.ours(path, read_instance(path), seconds, seeds)
    for seed, each in zip(seeds, runs, strict=True):
        outcome = each.outcome
        vehicles = each.score.vehicles if each.score else ""
        process = f"{outcome.seconds:.1f}", f"{outcome.peak_bytes / 1e6:.0f}"
        table.row(seed, "no" if each.cost is None else "yes", each.shown(), vehicles, *process)
    return runs


def large_instance(orders: int) -> str:
    """Make a VRPLIB file: a day of 600 minutes, with four depots and three kinds of vehicles.

    The vehicles can carry about 1.3 times the demand.
    """
    rng = np.random.default_rng(orders)
    depots = np.array([[30, 30], [30, 90], [90, 30], [90, 90]])
    towns = rng.uniform(10, 110, (40, 2))
    points = np.clip(towns[rng.integers(40, size=orders)] + rng.normal(0, 8, (orders, 2)), 0, 120)
    ready = 60 * rng.integers(0, 7, orders)
    due = np.minimum(ready + 60 * rng.choice([2, 3, 4], orders), 520)
    kinds = np.array([[160, 60, 1.0], [260, 100, 1.3], [400, 150, 1.7]])
    fleet = kinds[np.arange(orders // 20) % len(kinds)]
    none = np.zeros(len(depots))
    sections = {
        "NODE_COORD": np.vstack([depots, points.round(2)]),
        "DEMAND": np.append(none, rng.integers(1, 21, orders)),
        "SERVICE_TIME": np.append(none, rng.integers(3, 10, orders)),
        "TIME_WINDOW": np.column_stack([np.append(none, ready), np.append(none + 600, due)]),
        "CAPACITY": fleet[:, 0],
        "VEHICLES_FIXED_COST": fleet[:, 1],
        "VEHICLES_UNIT_DISTANCE_COST": fleet[:, 2],
        "VEHICLES_DEPOT": 1 + np.arange(len(fleet)) % len(depots),
        "DEPOT": np.zeros((len(depots), 0)),
    }
    lines = ["NAME: large", "TYPE: HFVRP", "EDGE_WEIGHT_TYPE: EUC_2D"]
    lines += [f"DIMENSION: {len(depots) + orders}", f"VEHICLES: {len(fleet)}"]
    for name, rows in sections.items():
        lines.append(f"{name}_SECTION")
        for number, row in enumerate(rows, 1):
            lines.append(" ".join(f"{each:g}" for each in np.append(number, row)))
    return "\n".join([*lines, "EOF\n"])


def _rates(
    variants: Sequence[tuple[str, dict[str, Any]]], path: Path, seconds: float, seeds: Sequence[int]
) -> list[float]:
    """Return the median iterations per second of some recipes with settings, which take turns."""

    def rate(recipe: str, settings: dict[str, Any], seconds: float, seed: int) -> float:
        result = hillwalk.solve(recipe, path, time=seconds, seed=seed, settings=settings)
        return result.iterations / result.seconds

    for variant in variants:
        rate(*variant, _WARMING_SECONDS, 0)
    rounds = [[rate(*variant, seconds, seed) for variant in variants] for seed in seeds]
    return [statistics.median(rates) for rates in zip(*rounds, strict=True)]


def _textbook(data: Path, seconds: float, seeds: Sequence[int]) -> list[Run]:
    table.header(f"Iterations per second, {seconds:g} s", "Its own problem", "`vrp`", "Ratio")
    for path in (data / name for name in _TEXTBOOK):
        own, general = _rates([(path.parent.name, {}), ("vrp", {})], path, seconds, seeds)
        table.row(path.stem, f"{own:,.0f}", f"{general:,.0f}", f"{general / own:.2f}")
    return []


def _chilled(data: Path, seconds: float, seeds: Sequence[int]) -> list[Run]:
    path = data.parent / _TUESDAY
    variants: dict[str, dict[str, Any]] = {"As it stands": {}}
    for most in _RIDE_MINUTES:
        rule = {"use": "chilled-ride", "most": most}
        variants[f"With `chilled-ride`, {most} minutes"] = {"problem.rules": [rule]}
    rates = _rates([("vrp", settings) for settings in variants.values()], path, seconds, seeds)
    table.header(f"{path.name}, {seconds:g} s", "Iterations per second", "Ratio")
    for name, rate in zip(variants, rates, strict=True):
        table.row(name, f"{rate:,.0f}", f"{rate / rates[0]:.2f}")
    return []
