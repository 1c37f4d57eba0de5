"""Problems whose instance changes during a run."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hillwalk._contracts.problem.base import ProblemBase
from hillwalk._errors import InputError
from hillwalk._values.score import Array


class Change(ProblemBase):
    """Change: let the instance change while it is being solved.

    A change comes from `Run.change`, or from the instance's own schedule. It is made between two
    slices. The search then repairs each solution that it keeps, and scores it again.
    """

    __public__ = "alter next_change advance_schedule repair reference"

    def alter(self, change: Mapping[str, Any]) -> None:
        """Apply ``change``, the keywords of `Run.change`, to the instance in place.

        Raise InputError if the change is wrong.
        """
        raise InputError("this problem's instances cannot change during a run")

    def next_change(self) -> int | None:
        """Return the iteration at which the next scheduled change is due, if there is one."""
        return None

    def advance_schedule(self) -> None:
        """Apply the scheduled change that is due."""

    def repair(self, values: Array) -> None:
        """Adapt ``values``, in place, to the changes since the search last heard of one."""

    def reference(self) -> float | None:
        """Return the best objective known for the instance as it now is. No search may use it."""
        return None
