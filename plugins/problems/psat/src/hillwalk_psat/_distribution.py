"""The table of a distribution, which has a row for each atom."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from hillwalk import InputError, PlanTable, note_breach, quote
from hillwalk_tables import Table, require_columns

SUM_TO_ONE = "probabilities sum to 1"
SUM_TOLERANCE = 1e-9


def table_of(solution: Mapping[str, Any]) -> PlanTable:
    """Lay out an exported solution. An exact probability is text, since no float would hold it."""
    rows = [
        [atom["probability"], " ".join(atom["true"]), solution["status"]]
        for atom in solution["distribution"]
    ]
    return PlanTable("distribution", ["probability", "true", "status"], rows, editable=True)


def read(table: Table, names: list[str]) -> list[dict[str, Any]]:
    """Undo `table_of`. Probabilities that do not sum to 1 are a breach, and are scaled to it."""
    columns = require_columns(table, ["probability", "true"], may_be_empty=True)
    chances = np.array(list(map(_number, columns.cells("probability"))))
    columns.require(~np.isnan(chances), "probability", "a probability from 0 to 1")
    atoms = [[names[x] for x in atom] for atom in columns.find_lists("true", names, "a variable")]
    total = chances.sum()
    if abs(total - 1) >= SUM_TOLERANCE:
        note_breach(SUM_TO_ONE, f"the probabilities sum to {total:.12g}")
        if not total:
            return [{"probability": 1, "true": []}]
        chances /= total
    pairs = zip(chances.tolist(), atoms, strict=True)
    return [{"probability": chance, "true": true} for chance, true in pairs]


def shown(chance: Fraction) -> str:
    """Write a probability exactly: as a decimal if it is a short one."""
    if 10**14 % chance.denominator:
        return str(chance)
    return f"{float(chance):.14f}".rstrip("0").removesuffix(".")


def chance_of(given: Any) -> float:
    if np.isnan(chance := _number(given)):
        raise InputError(f"expected a probability from 0 to 1, got {quote(given)}")
    return chance


def _number(given: Any) -> float:
    """Read a decimal or a fraction from 0 to 1, or give NaN."""
    with contextlib.suppress(ValueError, ArithmeticError):
        above, _, below = str(given).replace(",", ".").partition("/")
        chance = int(above) / int(below) if below else float(above)
        if 0 <= chance <= 1 + SUM_TOLERANCE:
            return chance
    return np.nan
