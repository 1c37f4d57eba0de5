"""The problem as the modules of its plan see it, so that they need not import it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from hillwalk import Array
from hillwalk_covers import Matrix
from hillwalk_drivers._pool import Pieces


class DriversView(Protocol):
    """What describing a plan and reading it back needs of `Drivers`."""

    size: int
    matrix: Matrix
    labels: Sequence[str] | None
    row_labels: Sequence[str] | None
    pieces: Pieces | None
    shift_cost: float
    shift_rows: Array | None
    costs: Array
    piece_work: Array
    spells: Array
    spreadover: Array

    @property
    def makes_pool(self) -> bool: ...

    def pieces_of(self, shift: int) -> list[int]: ...

    def faults_of(self, pieces: Pieces, own: list[int]) -> Iterator[tuple[str, str]]: ...

    def admit(self, shifts: list[list[int]]) -> None: ...

    def export(self, values: Array) -> Any: ...

    def explain(self, values: Array) -> list[str]: ...

    def why_no_plot(self) -> str | None: ...
