"""Incidents in the ranges of the thesis. The penalty curves are invented."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from hillwalk import InputError
from hillwalk_tables import format_csv

_HEADINGS = (
    *("kind", "name", "injury", "hospital", "minutes", "actual", "ready", "capacity"),
    *("priority", "shape", "scale"),
)
# For each triage class: its injuries, its share of the casualties, its priorities, and its shapes,
# each with the range of its time scale.
_CLASSES: tuple[tuple[int, float, tuple[int, int], dict[str, tuple[float, float]]], ...] = (
    (11, 0.25, (300, 1000), {"exp": (20, 60), "square": (2, 8)}),
    (6, 0.5, (60, 300), {"square": (15, 40), "linear": (0.5, 2)}),
    (6, 0.25, (10, 60), {"sqrt": (0.2, 1), "log": (0.5, 2)}),
)
_DEVIATION = 0.15
_MINUTES_BETWEEN_GROUPS = 2.0

Row = dict[str, Any]


def generate(
    size: int,
    rng: np.random.Generator,
    hospitals: int,
    physicians: int,
    vehicles: int,
    online: bool,
) -> str:
    hospitals = hospitals or int(np.clip(size // 40, min(3, 1 + size // 4), 20))
    physicians = physicians or max(2, size // 4)
    vehicles = vehicles or max(2, size // 32)
    if (
        min(hospitals, physicians, vehicles) < 1
        or max(size, physicians, vehicles) > 10**5
        or hospitals > 500
    ):
        raise InputError("expected counts from 1 to 100,000, and at most 500 hospitals")
    injuries, chances = _injuries(rng)
    suffered = rng.choice(len(injuries), size, p=chances)
    injuries = [injuries[x] for x in np.unique(suffered)]
    suffered = np.unique(suffered, False, True)[1]
    skills = rng.random((physicians, len(injuries))) < 0.4
    skills[rng.integers(physicians, size=len(injuries)), np.arange(len(injuries))] = True
    rows = [*injuries, *_hospitals(hospitals, online, rng)]
    for number, own in enumerate(skills):
        treats = " ".join(injuries[each]["name"] for each in np.flatnonzero(own))
        where = f"H{number % hospitals + 1}"
        rows.append(
            {"kind": "physician", "name": f"P{number + 1}", "hospital": where, "injury": treats}
        )
    for number in range(1, vehicles + 1):
        rows.append({"kind": "vehicle", "name": f"V{number}", "capacity": rng.integers(1, 5)})
    times = np.cumsum(rng.exponential(_MINUTES_BETWEEN_GROUPS, size)).round(1)
    registered = np.repeat(times, rng.integers(1, 11, size)).tolist()
    for number, injury in enumerate(suffered):
        row = {"kind": "casualty", "name": f"C{number + 1}", "injury": injuries[injury]["name"]}
        rows.append(
            row | _minutes(5, 120, online, rng) | {"ready": registered[number] if online else ""}
        )
    return format_csv([_HEADINGS, *([row.get(key, "") for key in _HEADINGS] for row in rows)])


def _hospitals(count: int, online: bool, rng: np.random.Generator) -> list[Row]:
    """Put hospitals around the site, with a straight road between each two."""
    rows = [
        {"kind": "hospital", "name": f"H{number + 1}"} | _minutes(5, 40, online, rng)
        for number in range(count)
    ]
    places = np.exp(2j * np.pi * rng.random(count)) * [row["minutes"] for row in rows]
    for one, other in itertools.combinations(range(count), 2):
        ends = {"kind": "road", "name": rows[one]["name"], "hospital": rows[other]["name"]}
        rows.append(ends | {"minutes": math.ceil(abs(places[one] - places[other]))})
    return rows


def _injuries(rng: np.random.Generator) -> tuple[list[Row], list[float]]:
    rows = []
    chances = []
    for triage, (count, share, priorities, shapes) in enumerate(_CLASSES, 1):
        for number in range(count):
            shape = list(shapes)[number % len(shapes)]
            curve = {"priority": rng.integers(*priorities), "shape": shape}
            curve["scale"] = round(rng.uniform(*shapes[shape]), 1)
            rows.append({"kind": "injury", "name": f"T{triage}-{number + 1}"} | curve)
            chances.append(share / count)
    return rows, chances


def _minutes(least: int, most: int, online: bool, rng: np.random.Generator) -> Row:
    expected = int(rng.integers(least, most + 1))
    actual = round(max(1.0, rng.normal(expected, _DEVIATION * expected)), 1)
    return {"minutes": expected, "actual": actual if online else ""}
