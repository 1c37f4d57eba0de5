"""The strictest and the most lenient acceptance rules."""

from __future__ import annotations

from typing import Any

from hillwalk import Acceptance, compiled, parameter


class Improving(Acceptance):
    """Accept a candidate only if it is no worse than the current solution."""

    ties: bool = parameter(
        True, "Whether to accept an equal cost, which lets the search cross plateaus."
    )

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
    """Accept any change of cost, which makes the search a random walk."""

    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        return True
