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
        """Say whether ``search`` should stop. It is asked between steps, and changes nothing."""

    @compiled
    def done_otherwise(self, search: Any) -> bool:
        """Say whether ``search`` should stop for a reason other than the `allowance`.

        The search watches those limits itself, at less cost. An override may skip them, or not.
        """
        return self.done(search)

    @compiled
    def spent(self, search: Any) -> float:
        """Return the share of its budget that ``search`` has spent, or -1 if that is unknown."""
        return UNKNOWN

    def allowance(self) -> Allowance:
        """Return limits on time, evaluations and cost, any one of which makes `done` true."""
        return Allowance()

    def iteration_limit(self) -> int | None:
        """Return the iterations after which `done` is true, if there is such a number."""
        return None

    def reason(self, search: Any) -> str:
        """Name what has stopped ``search``, for the result's ``stopped_by``."""
        return "termination"
