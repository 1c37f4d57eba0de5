"""`cvrp` beside the strongest solvers of plain routing, rescored by a separate checker."""

import functools
from pathlib import Path

import numpy as np

import hillwalk
from benchmarks import route_checks, table
from benchmarks.process import GRACE_SECONDS, Outcome, require_no_faults, run_alone
from benchmarks.quality import SEEDS, best_known, gap, whole_mean
from benchmarks.route_checks import Run
from benchmarks.route_files import read_instance
from benchmarks.routing import x_files
from benchmarks.selection import Selection

# FILO2's published mean gaps, for runs of 100 to 130 s (Accorsi and Vigo, 2024).
_FILO2 = {"Leuven1": 0.42, "Antwerp2": 1.08, "Ghent1": 0.66, "Brussels1": 1.02}
_SIDES = {"hillwalk": "`cvrp`", "peer": "HGS"}
_WARMING_SECONDS = 2


def beside_hgs(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    seconds = selection.seconds or 60
    sides = [selection.only] if selection.only else list(_SIDES)
    known = best_known(data / "cvrp")
    table.header(f"{seconds:g} s", *(_SIDES[side] for side in sides))
    rows = []
    faults = []
    for name, path in selection.among({each.stem: each for each in x_files(data)}).items():
        runs = [_runs(side, path, seconds, selection) for side in sides]
        rows.append([_mean_gap(each, known[name]) for each in runs])
        faults += [run.is_faulty for each in runs for run in each]
        table.row(name, *map(table.percent, rows[-1]))
    table.row("mean", *(table.percent(whole_mean(each)) for each in zip(*rows, strict=True)))
    require_no_faults(faults)


def huge(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    seconds = selection.seconds or 100
    folder = data / "cvrp-xxl"
    known = best_known(folder)
    table.header(f"{seconds:g} s", "Stops", "`cvrp`", "FILO2, as published", "Our peak MB")
    faults = []
    for name, path in selection.among({name: folder / f"{name}.vrp" for name in _FILO2}).items():
        runs = _runs("hillwalk", path, seconds, selection)
        faults += [run.is_faulty for run in runs]
        stops = len(read_instance(path).nodes) - 1
        peak = max(run.outcome.peak_bytes for run in runs) / 1e6
        gaps = map(table.percent, (_mean_gap(runs, known[name]), _FILO2[name]))
        table.row(name, f"{stops:,}", *gaps, f"{peak:.0f}")
    require_no_faults(faults)


def _mean_gap(runs: list[Run], best: float) -> float | None:
    mean = whole_mean([run.cost for run in runs])
    return None if mean is None else gap(mean, best)


def _runs(side: str, path: Path, seconds: float, selection: Selection) -> list[Run]:
    solve = _ours if side == "hillwalk" else _hgs
    if side == "hillwalk":  # so that the cache has the compiled code
        run_alone(functools.partial(_ours, path, _WARMING_SECONDS, 0), GRACE_SECONDS)
    instance = read_instance(path)
    runs = []
    for seed in selection.seeds or SEEDS[:1]:
        outcome = run_alone(functools.partial(solve, path, seconds, seed), seconds + GRACE_SECONDS)
        score = None if outcome.solution is None else route_checks.score(instance, outcome.solution)
        runs.append(Run(outcome, None) if score is None else route_checks.compared(outcome, score))
    return runs


def _ours(path: Path, seconds: float, seed: int) -> Outcome:
    result = hillwalk.solve("cvrp", path, time=seconds, seed=seed)
    lines = result.text(".sol").splitlines()
    routes = [list(map(int, x.partition(":")[2].split())) for x in lines if x.startswith("Route")]
    return Outcome(routes, result.objective, result.feasible)


def _hgs(path: Path, seconds: float, seed: int) -> Outcome:
    """Run HGS-CVRP with its defaults, SWAP* among them. Its clock starts once it has the data."""
    import hygese

    instance = read_instance(path)
    x, y = np.transpose(instance.points)
    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False)
    found = solver.solve_cvrp(
        {
            "x_coordinates": np.ascontiguousarray(x),
            "y_coordinates": np.ascontiguousarray(y),
            "demands": [node.delivery for node in instance.nodes],
            "vehicle_capacity": instance.vehicles[0].capacity,
        }
    )
    return Outcome(found.routes, found.cost, True)
