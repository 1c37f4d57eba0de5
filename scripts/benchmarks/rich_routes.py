"""The default search of `vrp` beside PyVRP on eight families, rescored by a separate checker."""

import csv
import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import hillwalk
from benchmarks import route_checks, route_peer, table
from benchmarks.process import GRACE_SECONDS, Outcome, require_no_faults, run_alone
from benchmarks.quality import SEEDS, best_known, gap, whole_mean
from benchmarks.route_checks import Run
from benchmarks.route_files import Instance, read_instance
from benchmarks.selection import Selection

FAMILIES = {
    "hfvrp": ("X115-HVRP.vrp", "X459-HD.vrp", "X1001-FSMF.vrp"),
    "mdvrptw": ("PR11A.vrp", "PR15A.vrp", "PR24A.vrp"),
    "sdvrptw": ("PR04.vrp", "PR13B.vrp", "PR24A.vrp"),
    "pcvrptw": ("C1_10_4.vrp", "R1_10_1.vrp", "RC2_10_1.vrp"),
    "mtvrptwr": ("R201R0.25.vrp", "RC208R0.5.vrp", "RC2_2_04R0.25.vrp"),
    "vrpb": ("X-n101-50-k13.vrp", "X-n561-80-k34.vrp", "X-n1001-66-k28.vrp"),
    "vrpspd": ("CON8-0.vrpspd", "R1_2_1.vrpspd", "RC2_4_1.vrpspd"),
    "pdptw": ("lr201.txt", "lr1_6_1.txt", "lrc1_10_5.txt"),
}

_SECONDS = 60
_SIDES = {"hillwalk": "Ours", "peer": "PyVRP"}
_WARMING_SECONDS = 0.5
_PEER_GRACE_SECONDS = 60
_PEER_TOLERANCE = 1e-4  # its lengths are scaled to integers


class Row(NamedTuple):
    """The runs on one file by side, and the best-known cost in the file's units."""

    family: str
    best: float
    runs: dict[str, list[Run]]

    def gap(self, side: str) -> float | None:
        mean = whole_mean([each.cost for each in self.runs[side]])
        return None if mean is None else gap(mean, self.best)

    def vehicles(self, side: str) -> float | None:
        runs = self.runs[side]
        return whole_mean([x.score.vehicles if x.score and x.cost else None for x in runs])

    @property
    def counts(self) -> bool:
        """A file on which the peer has no feasible solution is left out of both sides' means."""
        return "peer" not in self.runs or self.gap("peer") is not None


def run(data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    seconds = selection.seconds or _SECONDS
    seeds = selection.seeds or SEEDS[:1]
    sides = [selection.only] if selection.only else list(_SIDES)
    paths = [data / family / name for family, names in FAMILIES.items() for name in names]
    chosen = selection.among({f"{path.parent.name}/{path.stem}": path for path in paths})
    titles = [f"{_SIDES[x]}, {figure}" for x in sides for figure in ("cost", "vehicles", "gap")]
    table.header(f"{seconds:g} s", "Best known", *titles)
    rows = []
    for name, path in chosen.items():
        instance = read_instance(path)
        solvers = {"hillwalk": ours, "peer": _peer}
        runs = {side: solvers[side](path, instance, seconds, seeds) for side in sides}
        rows.append(row := Row(path.parent.name, best_in_units(path, instance), runs))
        cells = [cell for side in sides for cell in _cells(row, side)]
        table.row(name, f"{row.best:.10g}{_fewest_vehicles(path)}", *cells)
    _print_means(rows, sides)
    require_no_faults([x.is_faulty for row in rows for runs in row.runs.values() for x in runs])


def best_in_units(path: Path, instance: Instance) -> float:
    """Return the best-known cost in the file's units, which for some are not those of the list."""
    factor = 100 if instance.kind == "HFVRP" else 10_000 if instance.matrix else 1
    return factor * best_known(path.parent)[path.stem]


def _fewest_vehicles(path: Path) -> str:
    with path.with_name("best-known.csv").open() as file:
        source = next(row["source"] for row in csv.DictReader(file) if row["instance"] == path.stem)
    return f" ({source.partition(';')[0]})" if source.startswith("vehicles") else ""


def _cells(row: Row, side: str) -> list[str]:
    vehicles = row.vehicles(side)
    costs = ", ".join(each.shown() for each in row.runs[side])
    return [costs, "" if vehicles is None else f"{vehicles:.4g}", table.percent(row.gap(side))]


def _print_means(rows: list[Row], sides: list[str]) -> None:
    print("\nThe gaps of pdptw are in distance, which counts only after the vehicles.\n")
    table.header("Family", "Files", *(f"{_SIDES[side]}, mean gap" for side in sides))
    groups = {row.family: [x for x in rows if x.family == row.family] for row in rows}
    for name, members in (groups | {"all": rows}).items():
        counted = [row for row in members if row.counts]
        means = (whole_mean([row.gap(side) for row in counted]) for side in sides)
        table.row(name, f"{len(counted)} of {len(members)}", *map(table.percent, means))


def ours(path: Path, instance: Instance, seconds: float, seeds: Sequence[int]) -> list[Run]:
    """Run Hillwalk once for each seed, after a run that fills the cache of compiled code."""
    settings = {"problem.objective": "vehicles"} if instance.kind == "PDPTW" else {}

    def solve(seconds: float, seed: int) -> Outcome:
        job = functools.partial(solve_vrp, path, seconds, seed, settings)
        return run_alone(job, seconds + GRACE_SECONDS)

    solve(_WARMING_SECONDS, 0)
    return [_checked(instance, solve(seconds, seed)) for seed in seeds]


def solve_vrp(path: Path, seconds: float, seed: int, settings: dict[str, Any]) -> Outcome:
    """Solve a file with the default recipe. The objective omits what puts the vehicles first."""
    result = hillwalk.solve("vrp", path, time=seconds, seed=seed, settings=settings)
    objective = result.objective
    if settings.get("problem.objective") == "vehicles":
        objective = float(result.text(".sol").split()[-1])
    return Outcome(result.solution, objective, result.feasible)


def _peer(path: Path, instance: Instance, seconds: float, seeds: Sequence[int]) -> list[Run]:
    jobs = (functools.partial(route_peer.solve, path, seconds, seed) for seed in seeds)
    outcomes = (run_alone(job, seconds + _PEER_GRACE_SECONDS) for job in jobs)
    return [_checked(instance, outcome, _PEER_TOLERANCE) for outcome in outcomes]


def _checked(instance: Instance, outcome: Outcome, tolerance: float = 1e-9) -> Run:
    if outcome.solution is None:
        return Run(outcome, None)
    return route_checks.compared(outcome, route_checks.score(instance, outcome.solution), tolerance)
