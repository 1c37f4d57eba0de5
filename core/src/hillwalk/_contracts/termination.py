"""The contract of the termination hook."""

from __future__ import annotations

import abc
import math
from typing import Any, NamedTuple

from hillwalk._contracts.operators import Operator
from hillwalk._link.kernel import compiled
from hillwalk._parameters import LARGEST_COUNT

UNKNOWN = -1.0


class Allowance(NamedTuple):
    """Limits that also end the searches nested in a search. The target is a cost."""

    seconds: float = math.inf
    evaluations: int = LARGEST_COUNT
    target: float = -math.inf


class Termination(Operator):
    """Says when a search stops, and what share of its budget is spent."""

    __public__ = "done done_otherwise spent allowance iteration_limit reason"

    hook = "termination"

    @abc.abstractmethod
    @compiled
    def done(self, search: Any) -> bool:
        """Say whether to stop. It is asked between the search's steps, and must change nothing."""

    @compiled
    def done_otherwise(self, search: Any) -> bool:
        """Be `done`, but free to skip the `allowance`, which the search watches more cheaply."""
        return self.done(search)

    @compiled
    def spent(self, search: Any) -> float:
        """Give the share of the budget that is spent, or a negative number if none can tell."""
        return UNKNOWN

    def allowance(self) -> Allowance:
        """Give the limits, any one of which is enough to make `done` true."""
        return Allowance()

    def iteration_limit(self) -> int | None:
        """Give the iterations after which `done` is true, if there is such a number."""
        return None

    def reason(self, search: Any) -> str:
        """Name the cause once `done` is true, for the result's ``stopped_by``."""
        return "termination"
