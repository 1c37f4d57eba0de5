"""The contract of the observer hook."""

from __future__ import annotations

import abc
from typing import Any, ClassVar

from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.run import Event, Run


class Observer(Part):
    """Watches a run between its slices."""

    __public__ = "problem oversees __call__ measures trace"

    hook = "observer"

    problem: Problem
    """The run's problem. It is set before `check`."""

    oversees: ClassVar[bool] = False
    """With several workers, whether one observer watches them all as a single run. Otherwise each
    worker has its own."""

    @abc.abstractmethod
    def __call__(self, event: Event, run: Run) -> None:
        """React to an event.

        Parameters
        ----------
        event
            ``compile`` comes once, if the cache lacks some machine code. ``start`` comes when the
            first solution is built. ``slice`` comes after every slice, and ``best`` just before
            it if the slice found a new best. ``change`` comes after the instance has changed, and
            ``end`` last.
        run
            The run, whose methods the observer may call, such as `Run.set` to change a parameter.
        """

    def measures(self) -> dict[str, float]:
        """Return figures for the result's ``measures``, once the run has ended."""
        return {}

    def trace(self) -> dict[str, Any]:
        """Return entries for the result's ``trace``, in JSON's types and of bounded size."""
        return {}
