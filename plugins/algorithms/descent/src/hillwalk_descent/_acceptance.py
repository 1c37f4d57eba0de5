"""The two ends of the range of acceptance rules."""

from __future__ import annotations

from typing import Any

from hillwalk import Acceptance, compiled, parameter


class Improving(Acceptance):
    """Accept nothing worse."""

    ties: bool = parameter(True, "Whether to accept an equal cost, and so cross plateaus.")

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return change < 0.0 or (self.ties and change == 0.0)

    @compiled
    def ceiling(self) -> float:
        return 0.0

    @compiled
    def tolerance(self, search: Any) -> float:
        return 0.0


class Always(Acceptance):
    """Accept any cost: a random walk."""

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return True
