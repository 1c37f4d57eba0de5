"""The contract of the observer hook."""

from __future__ import annotations

import abc
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeAlias

from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem

Event: TypeAlias = Literal["compile", "start", "best", "slice", "change", "end"]


class Observer(Part):
    """Watches a run between its slices."""

    __public__ = "problem oversees __call__ measures trace"

    hook = "observer"

    problem: Problem
    """It is set before `check`."""

    oversees: ClassVar[bool] = False
    """With several workers, whether it watches them all as one run, or each has its own."""

    @abc.abstractmethod
    def __call__(self, event: Event, run: Run) -> None:
        """Hear an event.

        ``compile`` comes once, if the cache lacks something; ``start`` when the first solution is
        built; ``slice`` after every slice; ``best`` before that, if the slice found a new best;
        ``change`` after the instance has changed; ``end`` last. An observer may call the run's
        methods, such as `Run.set` to change a parameter.
        """

    def measures(self) -> dict[str, float]:
        """Give figures for the result's ``measures``, once the run has ended."""
        return {}

    def trace(self) -> dict[str, Any]:
        """Give entries for the result's ``trace``, in JSON's types and of bounded size."""
        return {}


if TYPE_CHECKING:
    from hillwalk._running.run import Run
