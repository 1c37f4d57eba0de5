"""What a first problem needs."""

from __future__ import annotations

import abc
import math
from pathlib import Path
from typing import Any

from hillwalk._contracts.part import Part
from hillwalk._errors import InputError
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Array


class ProblemBase(Part):
    """The base: read an instance and evaluate a solution.

    A solution is one vector, called ``values``. The encoding says what the vector holds. Keep the
    instance's data as `read` leaves it, and make caches in `setup`.
    """

    __public__ = "size maximize penalty read evaluate"

    size: int
    """The number of things to decide. `read` sets it."""

    maximize: bool = False
    """Whether a greater objective is better."""

    penalty: float = math.inf
    """What a unit of violation costs in an acceptance rule. If it is infinite, no gain in the
    objective makes up for more violation."""

    def read(self, path: Path) -> None:
        """Read an instance from the file at ``path``.

        Raise InputError if the file is wrong. Check it well: compiled code trusts every index.
        """
        raise InputError("cannot be read: this problem defines no `read`, and takes in-memory data")

    @abc.abstractmethod
    @compiled
    def evaluate(self, values: Array) -> Any:
        """Return the objective, or the pair (objective, violation), from ``values`` alone.

        A feasible solution has violation 0. Without ``@compiled`` the search runs as plain Python.
        """
