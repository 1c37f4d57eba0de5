"""Task allocation beside an exact model, and the time of a replan for casualties."""

import csv
import io
import time
from pathlib import Path

import numpy as np
from scipy import sparse

import hillwalk
from benchmarks import highs, table
from benchmarks.quality import SEEDS, gap

_EXPONENTS = {"cube": 3, "square": 2, "linear": 1, "sqrt": 0.5}
_PLANNERS = {"casualties/online": "the default", "casualties/online-gwmsa": "GWMSA"}


def _rows(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text)))


def _exact_tasks(roles: list[dict[str, str]]) -> highs.Answer:
    """Choose a role for each task, and for each role the level of its load in half minutes."""
    halves = 2 * np.array([[float(cell or 0) for cell in [*x.values()][2:]] for x in roles])
    count, tasks = halves.shape
    costs, columns = [], []
    for role, task in np.argwhere(halves):
        costs.append(0.0)
        columns.append({task: 1, tasks + count + role: halves[role, task]})
    for role, row in enumerate(roles):
        for level in range(int(halves[role].sum()) + 1):
            costs.append((level / 2) ** _EXPONENTS[row["shape"]])
            columns.append({tasks + role: 1, tasks + count + role: -level})
    matrix = sparse.dok_array((tasks + 2 * count, len(costs)))
    for column, entries in enumerate(columns):
        for constraint, value in entries.items():
            matrix[int(constraint), column] = value
    sums = np.append(np.ones(tasks + count), np.zeros(count))
    return highs.minimize(np.array(costs), matrix, sums, sums, 60)


def tasks(_data: Path) -> None:
    table.header("37 tasks, 16 roles; seed", "HiGHS", "Its time", "Worst of our runs in 1 s")
    for seed in SEEDS:
        roles = _rows(hillwalk.generate("tasks", 37, seed=seed))
        peer = _exact_tasks(roles)
        worst = max(hillwalk.solve("tasks", roles, time=1, seed=each).objective for each in SEEDS)
        found = f"{peer.objective:.3f}" + ", proved" * peer.is_proved
        table.row(seed, found, f"{peer.seconds:.1f} s", f"{gap(worst, peer.objective):z.2f}%")


def replan(_data: Path) -> None:
    """All casualties are registered at once, so the whole simulation holds a single replan."""
    table.header("Planner, 200 casualties", "Longest of three incidents")
    incidents = [_rows(hillwalk.generate("casualties", 200, seed=seed)) for seed in SEEDS]
    for recipe, name in _PLANNERS.items():
        hillwalk.solve(recipe, incidents[0])  # it loads the machine code
        times = []
        for rows in incidents:
            began = time.perf_counter()
            hillwalk.solve(recipe, rows)
            times.append(time.perf_counter() - began)
        table.row(name, f"{max(times):.2f} s")
