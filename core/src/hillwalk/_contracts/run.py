"""What an observer may ask of a run, and do to it."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, Literal, TypeAlias

from hillwalk._contracts.problem import Problem
from hillwalk._contracts.result import Verdict
from hillwalk._contracts.search import Search
from hillwalk._values.score import Array

Event: TypeAlias = Literal["compile", "start", "best", "slice", "change", "end"]
"""What an observer is told of. `Observer.__call__` says when each event comes."""


class Run:
    """A search in progress, as observers see it.

    Programs are handed a run, and never make one. With several workers, its counts are sums over
    the workers, and its time is that of the worker which is furthest.
    """

    __public__ = """
        problem search seed observers seconds iterations evaluations spent objective violation
        bound front_size best solutions verdict stop change pause_at get set
    """

    problem: Problem
    """The problem, with its instance read."""

    search: Search
    """The outermost search. The parts nested in it are its fields, named as in the recipe."""

    seed: int
    """The seed of the run's random numbers."""

    observers: list[Any]
    """The `Observer` parts that the recipe names."""

    @property
    @abstractmethod
    def seconds(self) -> float:
        """The time spent, without compilation."""

    @property
    @abstractmethod
    def iterations(self) -> int:
        """The iterations of the outermost search."""

    @property
    @abstractmethod
    def evaluations(self) -> int:
        """The number of solutions and moves that have been priced."""

    @property
    @abstractmethod
    def spent(self) -> float | None:
        """The share of the budget that is spent, or None if the termination cannot tell."""

    @property
    @abstractmethod
    def objective(self) -> float:
        """The best solution's objective."""

    @property
    @abstractmethod
    def violation(self) -> float:
        """The best solution's violation."""

    @property
    @abstractmethod
    def bound(self) -> float | None:
        """An objective that no feasible solution beats, if one has been proved."""

    @property
    @abstractmethod
    def front_size(self) -> int:
        """The number of solutions on the front, or 0 with one objective."""

    @abstractmethod
    def best(self) -> Array:
        """Return a copy of the best solution's values."""

    @abstractmethod
    def solutions(self) -> list[Array]:
        """Return the best solution's values, then those of the front if there is one."""

    @abstractmethod
    def verdict(self) -> Verdict:
        """Score the best solution so far from scratch."""

    @abstractmethod
    def stop(self) -> None:
        """End the run as an interrupt does. Any thread may call this."""

    @abstractmethod
    def change(self, **change: Any) -> None:
        """Change the instance once the current slice ends. Any thread may call this.

        The problem's page says which keywords ``change`` can have.
        """

    @abstractmethod
    def pause_at(self, iteration: int) -> None:
        """End a slice at the search's ``iteration``, so that an observer acts repeatably."""

    @abstractmethod
    def get(self, key: str) -> Any:
        """Return a float parameter of a part, by a ``key`` such as ``search.tenure``."""

    @abstractmethod
    def set(self, key: str, value: float) -> None:
        """Change a float parameter. That has an effect if its part reads it while it runs.

        Parameters
        ----------
        key
            The parameter's place in the recipe, such as ``search.tenure``.
        value
            Its new value.

        Raises
        ------
        InputError
            If there is no such parameter, or the value is out of its range.
        """
