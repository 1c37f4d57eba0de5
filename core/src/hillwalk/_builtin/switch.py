"""An observer that changes a parameter partway through a run."""

from __future__ import annotations

import math
from typing import Any

from hillwalk._contracts.observer import Event, Observer
from hillwalk._errors import InputError, quote
from hillwalk._parameters import REQUIRED, parameter, parameters_of
from hillwalk._run import Run


class Switch(Observer):
    """Give a rate or another fractional parameter a new value once some of the budget is spent."""

    key: str = parameter(REQUIRED, "The parameter, as in search.mutation_rate.")
    value: float = parameter(REQUIRED, "Its new value.")
    at: float = parameter(0.5, "The share of the budget.", at_least=0, at_most=1)

    def __call__(self, event: Event, run: Run) -> None:
        if event not in ("start", "slice"):
            return
        part, name, value = self._find(run)
        limit = run.search.termination.iteration_limit()
        due = None if limit is None else math.ceil(self.at * limit)
        if (run.spent or 0.0) >= self.at if due is None else run.iterations >= due:
            setattr(part, name, value)
        elif due is not None:
            run.pause_at(due)

    def _find(self, run: Run) -> tuple[Any, str, Any]:
        *path, name = self.key.split(".")
        for part, (place, entry) in run.composer.parts.items():
            declared = parameters_of(entry.target).get(name)
            if list(map(str, place)) == path and declared and declared.annotation is float:
                try:
                    return part, name, declared.convert(self.value)
                except InputError as error:
                    raise InputError(f"switch: {self.key} {error.message}") from None
        raise InputError(f"switch: the recipe has no fractional parameter {quote(self.key)}")
