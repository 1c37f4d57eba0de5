"""The contracts of the parts that work around a search, in Python."""

from __future__ import annotations

import abc
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from hillwalk._contracts.part import Part

Event: TypeAlias = Literal["compile", "start", "best", "slice", "change", "end"]


class Observer(Part):
    """Watches a run between its slices."""

    hook = "observer"

    @abc.abstractmethod
    def __call__(self, event: Event, run: Run) -> None:
        """Hear an event.

        ``compile`` comes once, if the cache lacks something; ``start`` when the first solution is
        built; ``slice`` after every slice; ``best`` before that, if the slice found a new best;
        ``change`` after the instance has changed; ``end`` last. An observer may set a parameter of
        any part under ``run.search``, and call the run's methods.
        """

    def measures(self) -> dict[str, float]:
        """Give figures for the result's ``measures``, once the run has ended."""
        return {}


class Executor(Part):
    """Runs independent jobs somewhere."""

    hook = "executor"

    @abc.abstractmethod
    def map(self, function: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Call a module-level function on each job, and yield (index, outcome) as each ends.

        The outcome of a job that fails is its exception; it must not disturb the other jobs.
        Closing the iterator ends the jobs that are still running.
        """


if TYPE_CHECKING:
    from hillwalk._run import Run
