"""A model with its tables inside: orders on parallel machines, with changeovers and due times."""

from __future__ import annotations

import numpy as np

from hillwalk import InputError

_MOST_TASKS = 1200
_FAMILIES = 4
_SETTINGS = """
[settings]
criterion = "sum(max(0, end(t) - t.due) for t in tasks) + sum(preparation(r) for r in resources)"
delta = "end(task) + added"
duration = "ceil(task.work / resource.speed)"
setup = "10 if previous and previous.family != task.family else 0"
task_unavailable = "[(window_start, task.ready)]"
"""


def generate(tasks: int, resources: int, rng: np.random.Generator) -> str:
    resources = resources or max(1, tasks // 8)
    if tasks > _MOST_TASKS or not 0 < resources <= _MOST_TASKS // 4:
        raise InputError(f"expected at most {_MOST_TASKS:,} tasks, and a quarter as many resources")
    work = rng.integers(10, 100, tasks)
    family = rng.integers(_FAMILIES, size=tasks)
    ready = rng.integers(1 + work.sum() // (2 * resources), size=tasks)
    due = ready + work + rng.integers(60, size=tasks)
    lines = ["format = 1", "", "[tables]", "tasks = ["]
    for task, row in enumerate(zip(work, family, ready, due, strict=True), 1):
        lines.append('  {{name="T{}", work={}, family={}, ready={}, due={}}},'.format(task, *row))
    speeds = enumerate(rng.choice([1, 1.5, 2], resources), 1)
    lines += ["]", "resources = [", *(f'  {{name="M{n}", speed={x}}},' for n, x in speeds), "]"]
    return "\n".join([*lines, _SETTINGS])
