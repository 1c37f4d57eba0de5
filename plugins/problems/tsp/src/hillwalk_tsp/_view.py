"""The problem as the modules of its plan see it, so that they need not import it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, Protocol

from hillwalk import Array, Cell
from hillwalk_tsp._ends import Ends
from hillwalk_tsplib import Distances


class TouringView(Protocol):
    """What describing a plan and reading it back needs of `Touring`."""

    visiting_rule: ClassVar[str]
    labels: Sequence[str | int]
    distances: Distances
    barrier: Any
    length_unit: str
    picture: Array | None
    codepage: str | None
    path_ends: Ends | None

    def legs(self, values: Array) -> list[Any]: ...

    def road_breaches(self, values: Array) -> list[str]: ...

    def more_stop_columns(self, tour: Array) -> dict[str, list[Cell]]: ...

    def check_visits(self, tour: Array) -> tuple[Array, list[Array]]: ...

    def is_drawn_in_degrees(self) -> bool: ...
