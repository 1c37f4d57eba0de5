"""A distribution as its reader wants it: the atoms, each variable's chance, and what holds."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_psat import _distribution
from hillwalk_psat._rows import Rows, scale_of
from hillwalk_psat._syntax import Condition, Row
from hillwalk_tables import tidy

UNCONFIRMED = "unknown: no distribution was confirmed, which does not prove that there is none"
_DIGITS = 10  # after the point; the rest of a sum of floats is noise


class Outcome(NamedTuple):
    """How a condition fares. ``margin`` is what its best alternative has to spare, or lacks."""

    line: int
    holds: bool
    margin: float


def outcomes(conditions: list[Condition], rows: Rows, totals: Array) -> list[Outcome]:
    """Judge each condition by ``totals``, the sums of the scaled ``rows``."""
    found = []
    for index, condition in enumerate(conditions):
        own = totals[rows.row_starts[index] : rows.row_starts[index + 1]].tolist()
        margin = max(map(_margin, condition.rows, own))
        found.append(Outcome(condition.line, not rows.nearest(index, totals)[1], margin))
    return found


def _margin(row: Row, total: float) -> float:
    surplus = round(total * float(scale_of(row)) - float(row.limit), _DIGITS)
    return -abs(surplus) if row.relation == "=" else surplus


def failures(judged: list[Outcome]) -> list[str]:
    return [f"the condition on line {each.line} does not hold" for each in judged if not each.holds]


def marginals(solution: Mapping[str, Any], names: list[str]) -> Array:
    """Give the probability that each variable is true in an exported solution."""
    chances = dict.fromkeys(names, 0.0)
    for atom in solution["distribution"]:
        chance = _distribution.chance_of(atom["probability"])
        for name in atom["true"]:
            chances[name] += chance
    return np.array(list(chances.values()))


def describe(
    solution: Mapping[str, Any],
    objective: float,
    judged: list[Outcome],
    names: list[str],
    lines: list[str],
) -> Description:
    """Describe an exported solution, given the variables' names and the instance's lines."""
    conditions = [
        [line, lines[line - 1].partition("#")[0].strip(), holds, tidy(margin, 6)]
        for line, holds, margin in judged
    ]
    chances = (tidy(chance, 6) for chance in marginals(solution, names))
    is_confirmed = solution["status"] == "satisfiable"
    return Description(
        key_figures=[
            KeyFigure("status", solution["status"]),
            KeyFigure("conditions", len(judged)),
            KeyFigure("conditions that hold", sum(each.holds for each in judged)),
            KeyFigure("atoms used", len(solution["distribution"])),
        ],
        tables=[
            _distribution.table_of(solution),
            PlanTable("conditions", ["line", "condition", "holds", "margin"], conditions),
            PlanTable("variables", ["variable", "probability"], zip(names, chances, strict=True)),
        ],
        rules=[
            Rule("squared shortfalls", objective),
            Rule("exact proof", breaches=[] if is_confirmed else [UNCONFIRMED]),
            Rule("conditions", breaches=failures(judged)),
            Rule(_distribution.SUM_TO_ONE),
        ],
    )
