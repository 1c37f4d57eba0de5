"""A point as a table of its variables."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, note_breach
from hillwalk_tables import Table, require_columns, tidy

_BOUNDS = "bounds"
_GIVEN = "every variable set"
_ROUNDING = 1e-14  # relative; a spreadsheet keeps 15 digits


def describe(values: Array, lower: Array, upper: Array, objective: float | None) -> Description:
    """Without an ``objective``, the core adds the line of the score that it stands for."""
    terms = [] if objective is None else [Rule("function value", objective)]
    return Description(
        key_figures=[
            KeyFigure("variables", len(values)),
            KeyFigure("variables at a bound", ((values == lower) | (values == upper)).sum()),
            KeyFigure("lowest variable", tidy(values.min(), 6)),
            KeyFigure("highest variable", tidy(values.max(), 6)),
        ],
        tables=[variables(values, lower, upper)],
        rules=[*terms, Rule(_BOUNDS), Rule(_GIVEN)],
    )


def variables(values: Array, lower: Array, upper: Array) -> PlanTable:
    """The values keep all their digits, so that they read back to the same objective."""
    triples = zip(values.tolist(), lower.tolist(), upper.tolist(), strict=True)
    rows = [
        [number, value, tidy(low), tidy(high)]
        for number, (value, low, high) in enumerate(triples, 1)
    ]
    columns = ["variable", "value", "lower bound", "upper bound"]
    return PlanTable("variables", columns, rows, editable=True)


def read_variables(table: Table, lower: Array, upper: Array) -> list[float]:
    """Undo `variables`. A value is moved into its bounds, and one that lacks to their middle."""
    columns = require_columns(table, ["variable", "value"], may_be_empty=True)
    columns.text("variable", distinct=True)
    given = np.full(len(lower), np.inf)
    indices = columns.find("variable", range(1, len(lower) + 1), "a variable")
    given[indices] = columns.numbers(["value"], missing=True)[:, 0]
    for index in np.flatnonzero(np.isinf(given)).tolist():
        note_breach(_GIVEN, f"variable {index + 1} has no value")
        given[index] = (lower[index] + upper[index]) / 2
    values = given.clip(lower, upper)
    for index in np.flatnonzero(~np.isclose(values, given, rtol=_ROUNDING, atol=0)).tolist():
        span = f"{tidy(lower[index])} to {tidy(upper[index])}"
        note_breach(_BOUNDS, f"variable {index + 1} is {tidy(given[index], 15)}, outside {span}")
    return list(values.tolist())
