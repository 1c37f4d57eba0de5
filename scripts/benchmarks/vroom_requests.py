"""`vrp` beside VROOM on generated requests with breaks, skills and shipments."""

import functools
import json
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import hillwalk
from benchmarks import table, vroom_checks
from benchmarks.process import GRACE_SECONDS, Outcome, require_no_faults, run_alone
from benchmarks.quality import SEEDS, gap
from benchmarks.route_checks import Run, compared
from benchmarks.selection import Selection
from benchmarks.vroom_checks import Json

TASKS = (80, 160, 280)

_SECONDS = 10
_WARMING_SECONDS = 0.5
_EXPLORATION_LEVEL = 5
_HOUR = 3600
_DEPOTS = 2
_TASKS_PER_VEHICLE = 16


def generate(tasks: int, seed: int) -> Json:
    """Make a day in a town, with a fleet that is about large enough. A third of it is shipments."""
    rng = np.random.default_rng([tasks, seed])
    centers = rng.uniform(0, 1800, (8, 2))
    points = centers[rng.integers(8, size=_DEPOTS + tasks)]
    points += rng.normal(0, 300, points.shape)
    durations = np.linalg.norm(points - points[:, None], axis=2)
    durations = np.ceil(durations + 0.1 * np.maximum(0, points[:, 0] - points[:, None, 0]))

    def windows(first: int, last: int) -> list[list[int]]:
        opens = int(rng.integers(first, last + 1))
        choices = [[[8, 17]], [[opens, opens + 2]], [[opens, opens + 3]], [[8, 10], [14, 16]]]
        return [[_HOUR * hour for hour in window] for window in choices[rng.integers(4)]]

    def task(number: int, first: int, last: int) -> Json:
        return {
            "id": number + 1,
            "location_index": _DEPOTS + number,
            "service": 60 * int(rng.integers(4, 16)),
            "time_windows": windows(first, last),
        }

    def amount() -> list[int]:
        return [int(rng.integers(1, 21)), int(rng.integers(1, 11))]

    def skills() -> list[int]:
        return [int(rng.integers(1, 3))] if rng.random() < 0.25 else []

    shipped = 2 * (tasks // 6)
    return {
        "vehicles": [_vehicle(number) for number in range(max(4, tasks // _TASKS_PER_VEHICLE))],
        "jobs": [
            task(number, 8, 14)
            | {"delivery" if rng.random() < 0.75 else "pickup": amount(), "skills": skills()}
            for number in range(shipped, tasks)
        ],
        "shipments": [
            {
                "pickup": task(number, 8, 11),
                "delivery": task(number + 1, 11, 14),
                "amount": amount(),
                "skills": skills(),
            }
            for number in range(0, shipped, 2)
        ],
        "matrices": {"car": {"durations": durations.astype(int).tolist()}},
    }


def _vehicle(number: int) -> Json:
    is_large = number % 3 == 0
    return {
        "id": number + 1,
        "start_index": number % _DEPOTS,
        "end_index": number % _DEPOTS,
        "capacity": [200, 100] if is_large else [120, 70],
        "costs": {"fixed": 2400 if is_large else 1200},
        "skills": [[1], [2], [1, 2], []][number % 4],
        "time_window": [8 * _HOUR, 17 * _HOUR],
        "breaks": [{"id": 1, "service": 2700, "time_windows": [[11 * _HOUR, 13 * _HOUR]]}],
    }


def run(_data: Path, selection: Selection | None = None) -> None:
    selection = selection or Selection()
    seconds = selection.seconds or _SECONDS
    sides = ["VROOM", "Ours in VROOM's time", f"Ours in {seconds:g} s"]
    sides = {None: sides, "peer": sides[:1], "hillwalk": sides[2:]}[selection.only]
    figures = ("search (s)", "unassigned", "cost", "above VROOM")
    table.header("Tasks", "Seed", *(f"{side}, {figure}" for side in sides for figure in figures))
    everything = []
    with TemporaryDirectory() as folder:
        path = Path(folder) / "request.json"
        for tasks in selection.among({str(each): each for each in TASKS}).values():
            for seed in selection.seeds or SEEDS:
                request = generate(tasks, seed)
                path.write_text(json.dumps(request))
                runs = _runs(path, request, seconds, selection.only)
                peer = None if selection.only else runs[0]
                table.row(tasks, seed, *(cell for each in runs for cell in _cells(each, peer)))
                everything += runs
    require_no_faults([each.is_faulty for each in everything])


def _runs(path: Path, request: Json, seconds: float, only: str | None) -> list[Run]:
    def checked(solve: Any, *arguments: Any) -> Run:
        outcome = run_alone(functools.partial(solve, path, *arguments), seconds + GRACE_SECONDS)
        if outcome.solution is None:
            return Run(outcome, None)
        return compared(outcome, vroom_checks.score(request, outcome.solution))

    runs = [] if only == "hillwalk" else [checked(_vroom)]
    if only != "peer":
        checked(_hillwalk, _WARMING_SECONDS)  # fills the cache of compiled code
        budgets = [*(each.outcome.search_seconds for each in runs), seconds]
        runs += [checked(_hillwalk, budget or seconds) for budget in budgets]
    return runs


def _cells(run: Run, peer: Run | None) -> list[str]:
    """Costs can be compared only where as many tasks are left out."""
    unassigned = run.score.unassigned if run.score else None
    above = None
    if peer and peer.score and peer.cost and run.cost and peer.score.unassigned == unassigned:
        above = None if run is peer else gap(run.cost, peer.cost)
    seconds = f"{run.outcome.search_seconds:.1f}"
    return [
        seconds,
        "" if unassigned is None else str(unassigned),
        run.shown(),
        table.percent(above),
    ]


def _vroom(path: Path) -> Outcome:
    """Its clock starts after it has read the request, whose matrix spares it any router."""
    import vroom

    problem = vroom.Input.from_json(path)
    start = time.perf_counter()
    solution = problem.solve(exploration_level=_EXPLORATION_LEVEL, nb_threads=1)
    seconds = time.perf_counter() - start
    return _outcome(solution.to_dict(), seconds)


def _hillwalk(path: Path, seconds: float) -> Outcome:
    result = hillwalk.solve("vrp", path, time=seconds, seed=SEEDS[0])
    return _outcome(json.loads(result.text(".vroom")), result.seconds)


def _outcome(reply: Json, seconds: float) -> Outcome:
    return Outcome(reply, reply["summary"]["cost"], feasible=True, search_seconds=seconds)
