"""Random projects."""

from __future__ import annotations

import numpy as np

from hillwalk import InputError

_MOST_TASKS = 100_000
_MOST_RESOURCES = 100


def random_project(size: int, resources: int, rng: np.random.Generator) -> str:
    """Return a task list with a column for each resource, whose heading gives its capacity.

    A task takes 1 to 10 days, and follows up to three of the tasks shortly before it. It needs 1 to
    10 units of about half of the resources. A capacity is 10 to 15, so few tasks run side by side.
    """
    if not (1 <= size <= _MOST_TASKS and 1 <= resources <= _MOST_RESOURCES):
        limits = f"1 to {_MOST_TASKS:,} tasks and 1 to {_MOST_RESOURCES} resources"
        raise InputError(f"expected {limits}, got {size:,} and {resources:,}")
    capacities = rng.integers(10, 16, resources)
    crews = [f"crew {number} (max {capacity})" for number, capacity in enumerate(capacities, 1)]
    lines = [",".join(["id", "task", "duration", "predecessors", *crews])]
    reach = max(5, 3 * round(size**0.5))
    for task in range(1, size + 1):
        drawn = task - rng.integers(1, reach + 1, rng.integers(1, 4))
        predecessors = ";".join(map(str, np.unique(drawn[drawn > 0])))
        is_needed = rng.random(resources) < 0.5
        is_needed[rng.integers(resources)] = True
        needs = rng.integers(1, 11, resources) * is_needed
        cells = [task, f"Task {task}", rng.integers(1, 11), predecessors, *needs]
        lines.append(",".join(map(str, cells)))
    return "".join(f"{line}\n" for line in lines)
