"""What lets a run prove that a solution is optimal."""

from __future__ import annotations

from typing import ClassVar

from hillwalk._contracts.problem.base import ProblemBase
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Array


class Bounds(ProblemBase):
    """Exact bounds: prove a solution optimal, by a bound or by enumeration.

    A run that reaches a proved optimum stops there, and reports ``stopped_by == "optimal"``.
    """

    __public__ = "encodes_all bound successor"

    encodes_all: ClassVar[bool] = True
    """Whether every solution has a vector. If a decoder builds only some solutions, the best of
    all vectors is not called optimal."""

    def bound(self) -> float | None:
        """Return an objective that no feasible solution beats, or None if none has been proved.

        The run asks after `setup`, and stops if the search reaches that value. It asks again for
        the result, by which time the search may have tightened the bound.
        """
        return None

    @compiled
    def successor(self, values: Array) -> bool:
        """Turn ``values`` into the next solution in a fixed order. Return False after the last."""
        return False
