"""An assignment as tables: each facility's location, and the flows that cost most."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, note_breach
from hillwalk_tables import Table, require_columns, tidy

_PLACED = "every facility placed"
_ALONE = "one facility at a location"
_LISTED_PER_FACILITY = 3


def describe(flows: Array, distances: Array, values: Array) -> Description:
    apart = distances[np.ix_(values, values)]
    costs = flows * apart
    total = flows.sum(dtype=float)
    key_figures = [KeyFigure("facilities", len(values)), KeyFigure("total flow", tidy(total))]
    if total > 0:
        key_figures.append(KeyFigure("mean distance of a flow", tidy(costs.sum() / total, 4)))
    return Description(
        key_figures=key_figures,
        tables=[assignment(flows, distances, values), _costliest(flows, apart, costs, values)],
        rules=[Rule("flow times distance", costs.sum()), Rule(_PLACED), Rule(_ALONE)],
    )


def assignment(flows: Array, distances: Array, values: Array) -> PlanTable:
    """A facility's flow and cost are those of what it sends, so the costs add up to the whole."""
    sent = flows.sum(axis=1).tolist()
    rows = [
        [facility + 1, at + 1, tidy(sent[facility]), tidy(flows[facility] @ distances[at, values])]
        for facility, at in enumerate(values.tolist())
    ]
    columns = ["facility", "location", "flow sent", "cost"]
    return PlanTable("assignment", columns, rows, editable=True)


def _costliest(flows: Array, apart: Array, costs: Array, values: Array) -> PlanTable:
    cells = greatest(costs, _LISTED_PER_FACILITY * len(values))
    rows = [
        [
            one + 1,
            other + 1,
            values[one] + 1,
            values[other] + 1,
            *(tidy(matrix[one, other]) for matrix in (flows, apart, costs)),
        ]
        for one, other in cells.tolist()
    ]
    columns = ["from facility", "to facility", "from location", "to location"]
    return PlanTable("costliest flows", [*columns, "flow", "distance", "cost"], rows)


def greatest(matrix: Array, count: int) -> Array:
    """Give the row and the column of up to ``count`` positive entries, the greatest first.

    Equal entries are taken diagonal by diagonal, so that no row gets all of them.
    """
    entries = matrix.ravel()
    rank = max(0, len(entries) - count)
    least = np.partition(entries, rank)[rank]
    rows, columns = np.nonzero((matrix >= least) & (matrix > 0))
    order = np.lexsort((abs(rows - columns), -matrix[rows, columns]))[:count]
    return np.column_stack([rows[order], columns[order]])


def read_assignment(table: Table, size: int) -> list[int]:
    """Undo `assignment`. A facility without a location of its own gets one that is free."""
    columns = require_columns(table, ["facility", "location"], may_be_empty=True)
    numbers = range(1, size + 1)
    columns.text("facility", distinct=True)
    facilities = columns.find("facility", numbers, "a facility") + 1
    locations = columns.numbers(["location"], missing=True)[:, 0]
    columns.require(np.isin(locations, numbers) | np.isinf(locations), "location", f"1 to {size}")
    pairs = zip(facilities.tolist(), locations.tolist(), strict=True)
    return _nearest({facility: int(at) for facility, at in pairs if np.isfinite(at)}, size)


def _nearest(wanted: dict[int, int], size: int) -> list[int]:
    """Of the facilities that want one location, the one with the lowest number keeps it."""
    numbers = range(1, size + 1)
    holders: dict[int, int] = {}
    for facility in numbers:
        if facility not in wanted:
            note_breach(_PLACED, f"facility {facility} has no location")
        elif (holder := holders.setdefault(wanted[facility], facility)) != facility:
            note_breach(
                _ALONE, f"facilities {holder} and {facility} share location {wanted[holder]}"
            )
    kept = {facility: location for location, facility in holders.items()}
    free = (location for location in numbers if location not in holders)
    return [kept.get(facility) or next(free) for facility in numbers]
