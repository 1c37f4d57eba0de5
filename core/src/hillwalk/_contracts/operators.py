"""The contracts of the parts that a search drives."""

from __future__ import annotations

import abc
import math
from collections.abc import Mapping
from typing import Any, ClassVar

from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._errors import InputError
from hillwalk._link.kernel import compiled
from hillwalk._parameters import parameter
from hillwalk._values.clock import Clock
from hillwalk._values.random import Random
from hillwalk._values.score import NO_MOVE, Array, Move, Score
from hillwalk._values.solution import Solution
from hillwalk._values.tally import MoveTally


class Operator(Part):
    """A part that works on a run's solution.

    A subclass narrows the annotation of ``problem`` to say which problems it fits. ``problem`` is
    set before `check`; the others before `setup`.
    """

    __public__ = "problem solution rng clock directs attach gauges"

    problem: Problem
    solution: Solution
    rng: Random
    clock: Clock

    directs: bool = False
    """Whether its plain Python only directs compiled work, so that users need no warning of it."""

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        """Join a run."""
        self.solution = solution
        self.rng = rng
        self.clock = clock

    def gauges(self) -> dict[str, float]:
        """Give figures for the trace to follow, such as a temperature."""
        return {}


def is_directed(part: Operator) -> bool:
    """Say whether a part, or one inside it, only directs compiled work."""
    inner = (each for each in vars(part).values() if isinstance(each, Operator))
    return part.directs or any(map(is_directed, inner))


class Construction(Operator):
    """Builds a solution, or completes a partial one."""

    __public__ = "build complete"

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

    It has optional abilities. *Scan* lists every move: moves are grouped under anchors (an
    item or a position), and anchor ``a`` has ``width(a)`` of them. *Attributes* tell tabu search
    what a move adds and drops. *Locality* tells a descent which anchors a move disturbs.
    *Paths* lead path relinking from one solution to another. Tabu search also uses *estimates* of
    prices, and looks at each step of a *compound* move.
    """

    __public__ = """
        optional weight tags sample price apply perform estimate anchors width move_at
        attributes added dropped remainder cost_of wake toward members choose
    """

    hook = "neighborhood"
    optional: ClassVar[Mapping[str, str]] = {
        "scan": "move_at",
        "attributes": "added",
        "locality": "wake",
        "paths": "toward",
        "estimates": "estimate",
        "compound": "remainder",
    }

    weight: float = parameter(1.0, "How often it is drawn, relative to others in a list.", above=0)

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        super().attach(solution, rng, clock)
        self.move_tally = MoveTally(max(tag for tag, _ in self.tags()))

    def tags(self) -> list[tuple[int, Neighborhood]]:
        """Give each neighborhood that moves come from, with the ``member`` that they carry."""
        return [(0, self)]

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
    def perform(self, move: Move) -> Score:
        """Apply a move that has not been priced, and give its change of score."""
        change = self.price(move)
        self.apply(move)
        return change

    @compiled
    def estimate(self, move: Move) -> Score:
        """Guess a move's price, much faster than `price` can work it out."""
        return Score(0.0, self.solution.zero)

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
    def remainder(self, move: Move) -> Move:
        """Give a move without its last step, or NO_MOVE. The attributes are those of that step."""
        return NO_MOVE

    @compiled
    def cost_of(self, attribute: int) -> float:
        """Say what an attribute of the solution costs. Guided search penalizes the dear first."""
        return 1.0

    @compiled
    def wake(self, move: Move) -> None:
        """Add to ``solution.awake`` the anchors that a move is about to disturb."""

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        """Give a move that brings an anchor nearer to the guide, or NO_MOVE once it agrees.

        Settling the anchors in rising order must end at the guide.
        """
        return NO_MOVE

    @compiled
    def members(self) -> int:
        """Count the neighborhoods in the recipe's list."""
        return 1

    @compiled
    def choose(self, member: int) -> None:
        """Draw and scan one member of the list only, or all of them again if it is negative."""


class Acceptance(Operator):
    """Says whether a candidate replaces the current solution, and holds its schedule."""

    __public__ = "optional start accept admits ceiling tolerance hear_best"

    hook = "acceptance"
    optional: ClassVar[Mapping[str, str]] = {"tolerance": "tolerance"}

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
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        """Judge a candidate by `accept`, unless the violation decides it."""
        level = float(current.cost)
        rise = float(change.cost)
        if self.problem.penalty < math.inf:
            level += self.problem.penalty * current.violation
            rise += self.problem.penalty * change.violation
        elif change.violation != 0.0:
            return change.violation < 0.0
        return self.accept(level, rise, search)

    @compiled
    def ceiling(self) -> float:
        """Give a worsening beyond which the next candidate is sure to be refused."""
        return math.inf

    @compiled
    def tolerance(self, search: Any) -> float:
        """Draw the greatest worsening that the rule would now accept, to rank many candidates."""
        return 0.0

    @compiled
    def hear_best(self, search: Any) -> None:
        """Hear that the accepted candidate is the search's best so far."""


class Recombination(Operator):
    """Makes a child from two or more parents."""

    __public__ = "parent_count child_count survey recombine"

    hook = "recombination"

    @compiled
    def parent_count(self) -> int:
        """Count the parents that a child has."""
        return 2

    def child_count(self) -> int:
        """Count the different children that calls in a row make from the same parents."""
        return 1

    @compiled
    def survey(self, members: Array) -> None:
        """Hear what the population holds, a row for each member, before each generation."""

    @abc.abstractmethod
    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        """Fill ``child`` with a valid solution. It may be the working solution, which is scratch.

        ``parents`` has a row each. The first is the one that the child would replace, or else the
        fittest.
        """
