"""An observer that changes a parameter partway through a run."""

from __future__ import annotations

import math

from hillwalk import REQUIRED, Event, Observer, Run, parameter


class Switch(Observer):
    """Set a real-valued parameter to a new value once a given share of the budget is spent."""

    key: str = parameter(
        REQUIRED, "The parameter's path in the recipe, such as search.mutation_rate."
    )
    value: float = parameter(REQUIRED, "The parameter's new value.")
    at: float = parameter(
        0.5, "The share of the budget after which the value changes.", at_least=0, at_most=1
    )

    def setup(self) -> None:
        self.is_done = False

    def __call__(self, event: Event, run: Run) -> None:
        if event not in ("start", "slice") or self.is_done:
            return
        if event == "start":  # try the change and undo it, so that a wrong key or value fails now
            original = run.get(self.key)
            run.set(self.key, self.value)
            run.set(self.key, original)
        # Under an iteration limit the switch comes at an exact iteration, so runs are repeatable.
        limit = run.search.termination.iteration_limit()
        due = None if limit is None else math.ceil(self.at * limit)
        if (run.spent or 0.0) >= self.at if due is None else run.iterations >= due:
            run.set(self.key, self.value)
            self.is_done = True
        elif due is not None:
            run.pause_at(due)
