"""Random shops, as the text of a routing table."""

from __future__ import annotations

import numpy as np

from hillwalk import InputError
from hillwalk_tables import format_csv

_CENTERS = ("Saw", "Lathe", "Mill", "Drill", "Grinder", "Bench")
_USUAL_MINUTES = 60


def random_routing(size: int, machines: int | None, rng: np.random.Generator) -> str:
    """Draw jobs of up to six steps, ``size`` steps in all, whose due dates not all can be met."""
    if machines is None:
        machines = max(3, round(size**0.5))
    if not 1 <= machines <= 10_000:
        raise InputError(f"expected 1 to 10,000 machines, got {machines}")
    centers = _CENTERS[: (machines + 1) // 2]
    names = [
        [f"{center} {number}" for number, _ in enumerate(range(first, machines, len(centers)), 1)]
        for first, center in enumerate(centers)
    ]
    horizon = _USUAL_MINUTES * size / machines
    rows: list[list[object]] = []
    job = 0
    while len(rows) < size:
        job += 1
        steps = min(int(rng.integers(2, 7)), size - len(rows))
        minutes = (5 * rng.integers(2, 2 * _USUAL_MINUTES // 5 - 1, steps)).tolist()
        release = 5 * int(rng.uniform(0, 0.5 * horizon) / 5)
        due = release + sum(minutes) + 5 * int(rng.uniform(0, 0.5 * horizon) / 5)
        priority = int(rng.choice([1, 1, 2, 4]))
        for step, duration in enumerate(minutes, 1):
            center = names[rng.integers(len(names))]
            chosen = rng.permutation(len(center))[: rng.integers(1, 4)]
            cell = "; ".join(center[index] for index in sorted(chosen))
            rows.append([f"WO{job}", 10 * step, cell, duration, release, due, priority])
    header = ["Job", "Step", "Machine", "Duration (min)", "Release", "Due", "Priority"]
    return format_csv([header, *rows])
