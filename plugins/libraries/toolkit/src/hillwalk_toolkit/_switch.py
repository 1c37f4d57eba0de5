"""An observer that changes a parameter partway through a run."""

from __future__ import annotations

import math

from hillwalk import REQUIRED, Event, Observer, Run, parameter


class Switch(Observer):
    """Give a rate or another fractional parameter a new value once some of the budget is spent."""

    key: str = parameter(REQUIRED, "The parameter, as in search.mutation_rate.")
    value: float = parameter(REQUIRED, "Its new value.")
    at: float = parameter(0.5, "The share of the budget.", at_least=0, at_most=1)

    def setup(self) -> None:
        self.is_done = False

    def __call__(self, event: Event, run: Run) -> None:
        if event not in ("start", "slice") or self.is_done:
            return
        if event == "start":  # a wrong key or value is refused now, and not halfway
            held = run.get(self.key)
            run.set(self.key, self.value)
            run.set(self.key, held)
        limit = run.search.termination.iteration_limit()
        due = None if limit is None else math.ceil(self.at * limit)
        if (run.spent or 0.0) >= self.at if due is None else run.iterations >= due:
            run.set(self.key, self.value)
            self.is_done = True
        elif due is not None:
            run.pause_at(due)
