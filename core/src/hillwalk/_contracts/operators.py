"""The contracts of the parts that a search drives."""

from __future__ import annotations

import abc
from collections.abc import Mapping
from typing import Any, ClassVar

from hillwalk._clock import Clock
from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError
from hillwalk._link.kernel import compiled
from hillwalk._parameters import parameter
from hillwalk._random import Random
from hillwalk._score import NO_MOVE, Array, Move, Score
from hillwalk._solution import Solution


class Operator(Part):
    """A part that works on a run's solution.

    A subclass narrows the annotation of ``problem`` to say which problems it fits. ``problem`` is
    set before `check`; the others before `setup`.
    """

    problem: Problem
    solution: Solution
    rng: Random
    clock: Clock

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        """Join a run."""
        self.solution = solution
        self.rng = rng
        self.clock = clock


class Construction(Operator):
    """Builds a solution, or completes a partial one."""

    hook = "construction"

    @abc.abstractmethod
    @compiled
    def build(self, values: Array) -> None:
        """Fill ``values`` with a solution. If that can take long, watch ``clock.expired()``."""

    def complete(self, partial: Array, values: Array) -> None:
        """Fill ``values`` with a solution that extends what `Problem.parse` found."""
        raise InputError("the start lacks items, and this recipe's construction cannot add them")


class Neighborhood(Operator):
    """Draws or lists moves, prices a move without making it, and applies it.

    It has three optional abilities. *Scan* lists every move: moves are grouped under anchors (an
    item or a position), and anchor ``a`` has ``width(a)`` of them. *Attributes* tell tabu search
    what a move adds and drops. *Locality* tells a descent which anchors a move disturbs.
    """

    hook = "neighborhood"
    optional: ClassVar[Mapping[str, str]] = {
        "scan": "move_at",
        "attributes": "added",
        "locality": "wake",
    }

    weight: float = parameter(1.0, "How often it is drawn, relative to others in a list.", above=0)

    @abc.abstractmethod
    @compiled
    def sample(self) -> Move:
        """Draw a move at random, or give NO_MOVE if this draw fails."""

    @abc.abstractmethod
    @compiled
    def price(self, move: Move) -> Score:
        """Give the change of score that a move would make, and leave the solution as it was."""

    @abc.abstractmethod
    @compiled
    def apply(self, move: Move) -> None:
        """Change ``solution.values`` and the problem's caches. The search updates the score."""

    @compiled
    def anchors(self) -> int:
        """Count the anchors."""
        return self.problem.size

    @compiled
    def width(self, anchor: int) -> int:
        """Count the moves under an anchor."""
        return 0

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        """Give one of an anchor's moves, or NO_MOVE if it does not apply to this solution."""
        return NO_MOVE

    def attributes(self) -> int:
        """Count the attributes, which are numbered from 0."""
        return 0

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        """Give two attributes that a move brings in; the same one twice if it has only one."""
        return 0, 0

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        """Give two attributes that a move takes out."""
        return 0, 0

    @compiled
    def wake(self, move: Move) -> None:
        """Add to ``solution.awake`` the anchors that a move is about to disturb."""

    @compiled
    def members(self) -> int:
        """Count the neighborhoods in the recipe's list."""
        return 1

    @compiled
    def choose(self, member: int) -> None:
        """Draw and scan one member of the list only, or all of them again if it is negative."""


class Acceptance(Operator):
    """Says whether a candidate replaces the current solution, and holds its schedule."""

    hook = "acceptance"

    @compiled
    def start(self, search: Any) -> None:
        """Hear that the search begins; a nested search begins many times."""

    @abc.abstractmethod
    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        """Judge a candidate that costs ``current + change``, penalties included.

        A schedule follows ``search.spent()`` or ``search.iterations``.
        """

    @compiled
    def hear_best(self, search: Any) -> None:
        """Hear that the accepted candidate is the search's best so far."""


class Recombination(Operator):
    """Makes a child from two or more parents."""

    hook = "recombination"

    @compiled
    def parent_count(self) -> int:
        """Count the parents that a child has."""
        return 2

    @abc.abstractmethod
    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        """Fill ``child`` with a valid solution. ``parents`` has a row each, the fittest first."""
