"""Random instances in the benchmarks' format, which is the one that fits into a single file."""

from __future__ import annotations

import itertools

import numpy as np

from hillwalk import InputError
from hillwalk_roster._calendar import MOST_DAYS

_SHIFTS = {"E": "480,", "L": "480,E", "N": "600,E|L"}
_MINUTES = np.array([0, 480, 480, 600])
_MOST_CELLS = 10**6


def random_instance(people: int, weeks: int, rng: np.random.Generator) -> str:
    """Draw a roster, and derive limits that it keeps, so that the instance has a solution."""
    days = 7 * weeks
    if not (1 <= days <= MOST_DAYS and people * days <= _MOST_CELLS):
        wanted = f"from 1 to {MOST_DAYS // 7} weeks, and at most {_MOST_CELLS:,} people times days"
        raise InputError(f"expected {wanted}")
    roster = np.array([_row(days, rng) for _ in range(people)])
    ids = [f"P{person + 1}" for person in range(people)]
    labels = ["", *_SHIFTS]
    staff = []
    days_off = []
    for name, row in zip(ids, roster, strict=True):
        minutes = _MINUTES[row].sum()
        nights = f"E={days}|L={days}|N={(row == 3).sum() + rng.integers(2)}"
        weekends = ((row[5::7] > 0) | (row[6::7] > 0)).sum()
        staff.append(f"{name},{nights},{minutes + 480},{max(minutes - 480, 0)},5,2,2,{weekends}")
        days_off.append(f"{name},{rng.choice(np.flatnonzero(row == 0))}")

    def requests() -> list[str]:
        return [
            f"{name},{day},{rng.choice(labels[1:])},{rng.integers(1, 4)}"
            for name in ids
            for day in np.sort(rng.choice(days, weeks, replace=False))
        ]

    cover = []
    for day, shift in itertools.product(range(days), range(1, len(labels))):
        need = max((roster[:, day] == shift).sum() + rng.integers(-1, 2), 0)
        cover.append(f"{day},{labels[shift]},{need},100,1")
    sections = {
        "HORIZON": [str(days)],
        "SHIFTS": [f"{label},{rest}" for label, rest in _SHIFTS.items()],
        "STAFF": staff,
        "DAYS_OFF": days_off,
        "SHIFT_ON_REQUESTS": requests(),
        "SHIFT_OFF_REQUESTS": requests(),
        "COVER": cover,
    }
    return "\n".join("\n".join([f"SECTION_{name}", *x, ""]) for name, x in sections.items())


def _row(days: int, rng: np.random.Generator) -> list[int]:
    """Alternate two to five days of one shift with two or three days off."""
    row = [0] * int(rng.integers(4))
    while len(row) < days:
        row += [int(rng.choice([1, 1, 2, 2, 3]))] * int(rng.integers(2, 6))
        row += [0] * int(rng.integers(2, 4))
    return row[:days]
