"""One assignment of a front, and how its costs compare with those of the others."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule
from hillwalk_tables import tidy


def describe(flows: Array, distances: Array, values: Array, names: list[str]) -> Description:
    """A facility's costs are those of the flows that it sends, so they add up to the objectives."""
    costs = np.einsum("kij,ij->ik", flows, distances[np.ix_(values, values)])
    rows = [
        [facility + 1, location + 1, *map(tidy, costs[facility].tolist())]
        for facility, location in enumerate(values.tolist())
    ]
    return Description(
        key_figures=[KeyFigure("facilities", len(values))],
        tables=[PlanTable("assignment", ["facility", "location", *names], rows)],
        rules=list(map(Rule, names, costs.sum(axis=0))),
    )


def ranges(front: Sequence[Sequence[float]], chosen: int, names: list[str]) -> PlanTable:
    """Set the chosen member's objectives beside the best and the worst on the front."""
    rows = [
        [name, *map(tidy, (costs[chosen], min(costs), max(costs)))]
        for name, costs in zip(names, zip(*front, strict=True), strict=True)
    ]
    columns = ["objective", "this assignment", "best on the front", "worst on the front"]
    return PlanTable("trade-offs", columns, rows)
