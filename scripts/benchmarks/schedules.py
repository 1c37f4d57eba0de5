"""The default searches of `shop` and `project` on published files, beside CP-SAT."""

import csv
from pathlib import Path
from typing import Any

from benchmarks import schedule_files, schedule_runs, table
from benchmarks.process import require_no_faults
from benchmarks.quality import SEEDS, gap, whole_mean
from benchmarks.schedule_runs import PEER, Case, Run
from benchmarks.selection import Selection

# Our problems that solve each family.
FAMILIES = {
    "fjsp": ("shop",),
    "fjsp-sdst": ("shop",),
    "jobshop-twt": ("shop",),
    "rcpsp": ("project",),
    "jobshop": ("shop", "jobshop"),
}

_SECONDS = 30
_JOB_SHOPS = ("ft10", "la21", "abz7", "ta21", "ta41")  # those of the benchmark `jobshop`


def run(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    listed = {
        f"{family}/{row['instance']}": row
        for family in FAMILIES
        for row in csv.DictReader((data / family / "best-known.csv").read_text().splitlines())
        if family != "jobshop" or row["instance"] in _JOB_SHOPS
    }
    seconds = selection.seconds or _SECONDS
    schedule_runs.header()
    runs: dict[str, dict[str, list[Run]]] = {}
    for name, row in selection.among(listed).items():
        case = _case(data, name, float(row["best"]) if row["proven_optimal"] == "yes" else None)
        ours = FAMILIES[case.path.parent.name] * (selection.only != "peer")
        for problem in ours:
            schedule_runs.warm(case, problem)
        runs[name] = {
            solver: schedule_runs.runs_of(case, solver, seconds, selection.seeds or SEEDS)
            for solver in (*ours, *[PEER] * (selection.only != "hillwalk"))
        }
    bests = {name: float(row["best"]) for name, row in listed.items() if row["best"]}
    for family in FAMILIES:
        if own := {name: each for name, each in runs.items() if name.startswith(f"{family}/")}:
            _print_means(family, own, bests)
    require_no_faults([x.is_faulty for row in runs.values() for own in row.values() for x in own])


def _case(data: Path, name: str, optimum: float | None) -> Case:
    """A proved optimum is our target. That ends a run early, and does not guide it."""
    family, stem = name.split("/")
    path = next(each for each in (data / family).iterdir() if each.stem == stem)
    settings: dict[str, Any] = {} if optimum is None else {"termination.target": optimum}
    if family == "rcpsp":
        return Case(name, path, schedule_files.project(path), settings)
    if family.startswith("fjsp"):
        return Case(name, path, schedule_files.flexible_shop(path), settings)
    if is_weighted := family == "jobshop-twt":
        settings["problem.due_factor"] = 1.3
    return Case(name, path, schedule_files.job_shop(path, is_weighted), settings)


def _print_means(
    family: str, runs: dict[str, dict[str, list[Run]]], bests: dict[str, float]
) -> None:
    solvers = list(next(iter(runs.values())))
    print()
    table.header(family, "Best known", *(f"{x}, {y}" for x in solvers for y in ("mean", "gap")))
    gaps: dict[str, list[float | None]] = {solver: [] for solver in solvers}
    for name, own in runs.items():
        cells = []
        best = bests.get(name)
        for solver in solvers:
            mean = whole_mean([each.cost for each in own[solver]])
            above = None if mean is None or best is None else gap(mean, best)
            gaps[solver] += [above] * (best is not None)
            cells += ["none" if mean is None else f"{mean:,.1f}", table.percent(above)]
        table.row(name.partition("/")[2], f"{best:,g}" if best else "", *cells)
    means = [cell for x in solvers for cell in ("", table.percent(whole_mean(gaps[x])))]
    table.row("mean of those with a known value", "", *means)
