"""The rows of the tables behind the orders and the vehicles, for rules and for the plan."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import hillwalk_tables


@dataclasses.dataclass(frozen=True)
class Source:
    """For the plan: the row of the table that each ``source`` of an order or a vehicle means."""

    order_rows: Sequence[int]
    vehicle_rows: Sequence[int] | None


@dataclasses.dataclass
class OwnColumns(hillwalk_tables.OwnColumns):
    """The vehicles' kinds are read, but a statement has no place for them."""

    shown: tuple[str, ...] = ("kind",)

    def __call__(self, name: str, sources: Sequence[Any]) -> list[float] | None:
        """Read the column of a name for a rule, with times in minutes. See `Statement`."""
        figures = self.figures(name)
        return None if figures is None else list(figures[list(sources)].tolist())
