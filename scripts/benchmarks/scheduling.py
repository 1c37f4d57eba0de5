"""Job shops beside CP-SAT; breakdowns, timetables and tournaments beside their papers."""

import itertools
import statistics
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import hillwalk
from benchmarks import table
from benchmarks.quality import SECONDS, SEEDS, best_known, gap

# The machines that can break, counted from 0; the latest time; the paper's mean and its best.
BREAKDOWNS = {
    "la01": ("0-3", 299, 689.0, 689),
    "la06": ("1-4", 299, 926.0, 926),
    "la26": ("1-3 5-8", 599, 1277.2, 1256),
    "la31": ("1-5 7 8", 599, 1784.0, 1784),
    "la36": ("0-3 5-9", 599, 1337.5, 1316),
    "ft10": ("2-9", 299, 1017.5, 989),
    "ft20": ("0 1", 599, 1247.5, 1190),
}
_MIRRORED = {
    "CIRC8": 140,
    "NL8": 41928,
    "NL10": 63832,
    "NL12": 120655,
    "NL14": 208086,
    "NL16": 285614,
}


def read_jobs(path: Path) -> list[list[list[int]]]:
    words = " ".join(line for line in path.read_text().split("\n") if "#" not in line).split()
    jobs: list[list[list[int]]] = np.array(words[2:], int).reshape(int(words[0]), -1, 2).tolist()
    return jobs


def _cp_sat(path: Path, workers: int) -> float:
    from ortools.sat.python import cp_model

    jobs, model = read_jobs(path), cp_model.CpModel()
    horizon = sum(duration for job in jobs for _, duration in job)
    makespan, lines = model.new_int_var(0, horizon, ""), dict[int, list[Any]]()
    for job in jobs:
        starts = [model.new_int_var(0, horizon, "") for _ in job]
        for (machine, duration), start, onward in zip(
            job, starts, [*starts[1:], makespan], strict=True
        ):
            model.add(start + duration <= onward)
            lines.setdefault(machine, []).append(
                model.new_fixed_size_interval_var(start, duration, "")
            )
    for line in lines.values():
        model.add_no_overlap(line)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, SECONDS
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return float(solver.objective_value) if found else np.inf


def _run(case: tuple[str, Path, float, dict[str, Any]], seed: int) -> tuple[float, float]:
    problem, path, seconds, settings = case
    result = hillwalk.solve(problem, path, time=seconds, seed=seed, settings=settings)
    return result.objective if result.feasible else np.inf, result.seconds


def _shown(runs: Sequence[tuple[float, float]]) -> tuple[str, str]:
    values, seconds = zip(*runs, strict=True)
    return ", ".join(f"{value:,}" for value in values), f"{max(seconds):.1f} s"


def jobshop(data: Path) -> None:
    """The best-known value is each run's target."""
    table.header("Instance", "Ours, by seed", "Longest", "Gap", "CP-SAT, 1 worker", "8 workers")
    for name in ("ft10", "la21", "abz7", "ta21", "ta41"):
        path, best = data / "jobshop" / name, best_known(data / "jobshop")[name]
        runs = [_run(("jobshop", path, SECONDS, {"termination.target": best}), x) for x in SEEDS]
        values = statistics.mean(value for value, _ in runs), _cp_sat(path, 1), _cp_sat(path, 8)
        table.row(name, *_shown(runs), *(f"{gap(value, best):.2f}%" for value in values))


def _in_pairs(cases: dict[str, tuple[str, Path, float, dict[str, Any]]]) -> None:
    """These have no peer to disturb and take long, so two runs go at once."""
    table.header("Instance", "Target", "Ours, by seed", "Longest")
    with ProcessPoolExecutor(2) as pool:
        runs = pool.map(_run, *zip(*itertools.product(cases.values(), SEEDS), strict=True))
        for name, (*_, settings) in cases.items():
            own = list(itertools.islice(runs, len(SEEDS)))
            table.row(name, settings.get("termination.target", ""), *_shown(own))


def breakdown(data: Path) -> None:
    cases = {}
    for name, (machines, latest, _, best) in BREAKDOWNS.items():
        settings = {
            "problem.machines": machines,
            "problem.latest": latest,
            "termination.target": best,
        }
        cases[name] = "jobshop-breakdown", data / "jobshop" / name, 30.0, settings
    _in_pairs(cases)


def timetabling(data: Path) -> None:
    names = ("easy01", "easy02", "easy03", "medium01", "medium02", "medium03", "hard01")
    _in_pairs({x: ("timetabling", data / "timetabling" / f"{x}.tim", 60, {}) for x in names})


def ttp(data: Path) -> None:
    cases = {}
    for name in ("NL6", "NL8"):
        settings = {"problem.mirrored": False, "termination.target": best_known(data / "ttp")[name]}
        cases[f"{name}, unmirrored"] = "ttp", data / "ttp" / f"{name}.xml", 120.0, settings
    for name, published in _MIRRORED.items():
        cases[name] = "ttp", data / "ttp" / f"{name}.xml", 120.0, {"termination.target": published}
    _in_pairs(cases)
