"""The user's own columns, for the rules of third parties."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_shop._tables.jobs import Order
from hillwalk_tables import OwnColumns


class Figures:
    """Gives each task's number in a column of the routing, or else of the jobs."""

    def __init__(self, routing: OwnColumns, jobs: OwnColumns, orders: Sequence[Order]) -> None:
        self._routing = routing
        self._jobs = jobs
        self._rows = [[row.origin.row for row in x.rows] for order in orders for x in order.steps]
        self._job_rows = [
            order.origin.row if order.origin.table == jobs.name else -1
            for order in orders
            for _ in order.steps
        ]

    def __call__(self, name: str) -> Array:
        """A step with several rows has the first of their numbers that is not 0."""
        if (figures := self._routing.figures(name)) is not None:
            return np.array([next(filter(None, figures[rows]), 0.0) for rows in self._rows])
        if (figures := self._jobs.figures(name)) is not None:
            padded: Array = np.append(figures, 0.0)[self._job_rows]
            return padded
        raise InputError(
            f"a rule needs {quote(name)}, which is no column of the routing or the jobs"
        )
