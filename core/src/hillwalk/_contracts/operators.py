"""The contracts of the parts that a search drives."""

from __future__ import annotations

import abc
import math
from collections.abc import Mapping
from typing import Any, ClassVar

from hillwalk._contracts.part import Part
from hillwalk._contracts.problem import Problem
from hillwalk._contracts.solution import Solution
from hillwalk._errors import InputError
from hillwalk._link.kernel import compiled
from hillwalk._parameters import parameter
from hillwalk._values.clock import Clock
from hillwalk._values.random import Random
from hillwalk._values.score import NO_MOVE, Array, Move, Score
from hillwalk._values.tally import MoveTally


class Operator(Part):
    """A part that works on a run's solution.

    A subclass narrows the annotation of ``problem`` to say which problems it fits.

    Attributes
    ----------
    problem
        The run's problem. It is set before `check`, and the other three before `setup`.
    solution
        The working solution, which all the parts share.
    rng
        The run's random number generator, from which all randomness must come.
    clock
        Tells compiled code when to pause or give up.
    """

    __public__ = "problem solution rng clock directs attach gauges"

    problem: Problem
    solution: Solution
    rng: Random
    clock: Clock

    directs: bool = False
    """Whether the part's plain Python only calls compiled code that does the real work. The run
    then counts as compiled, and does not warn that it will be slow."""

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        """Join a run. An override that needs these may make fields here, after calling this.

        Parameters
        ----------
        solution, rng, clock
            The run's own, which become the fields of the same names.
        """
        self.solution = solution
        self.rng = rng
        self.clock = clock

    def gauges(self) -> dict[str, float]:
        """Return named figures for the trace to follow over time, such as a temperature."""
        return {}


def is_directed(part: Operator) -> bool:
    """Say whether a part, or one nested in it, has `Operator.directs` set."""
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
        """Extend a start that lacks items to a whole solution.

        Parameters
        ----------
        partial
            The shorter vector that `Problem.parse` made of the start.
        values
            The vector to fill.
        """
        raise InputError("the start lacks items, and this recipe's construction cannot add them")


class Neighborhood(Operator):
    """Draws or lists moves, prices a move without making it, and applies it.

    A subclass writes `sample`, `price` and `apply`. It gains an optional ability by overriding that
    ability's methods:

    - *scan* lists every move (`anchors`, `width`, `move_at`). Moves are grouped by their anchor,
      which is the item or position that they start from.
    - *attributes* tell tabu search which features of a solution, such as edges, a move adds and
      drops (`attributes`, `added`, `dropped`, `cost_of`).
    - *locality* resets the don't-look bits of the anchors that a move disturbs (`wake`).
    - *paths* lead path relinking from one solution to another (`toward`).
    - *estimates* let tabu search rank moves without pricing each (`estimate`).
    - *compound* moves show tabu search each of their steps (`remainder`).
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
        """List the neighborhoods that moves come from, each with the ``member`` of its moves."""
        return [(0, self)]

    @abc.abstractmethod
    @compiled
    def sample(self) -> Move:
        """Draw a move at random, or return NO_MOVE if this draw fails."""

    @abc.abstractmethod
    @compiled
    def price(self, move: Move) -> Score:
        """Return the change of score that ``move`` would make, and leave the solution as it was."""

    @abc.abstractmethod
    @compiled
    def apply(self, move: Move) -> None:
        """Make ``move`` in ``solution.values`` and the caches. The search updates the score."""

    @compiled
    def perform(self, move: Move) -> Score:
        """Apply a ``move`` that has not been priced, and return its change of score."""
        change = self.price(move)
        self.apply(move)
        return change

    @compiled
    def estimate(self, move: Move) -> Score:
        """Approximate the price of ``move``, much faster than `price` can work it out."""
        return Score(0.0, self.solution.zero)

    @compiled
    def anchors(self) -> int:
        """Count the anchors. By default there is one for each of the problem's items."""
        return self.problem.size

    @compiled
    def width(self, anchor: int) -> int:
        """Count the moves under ``anchor``."""
        return 0

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        """Return one move of the scan, or NO_MOVE if it does not apply to this solution.

        Parameters
        ----------
        anchor
            A number below ``anchors()``.
        index
            A number below ``width(anchor)``.
        """
        return NO_MOVE

    def attributes(self) -> int:
        """Count the attributes, which are numbered from 0."""
        return 0

    @compiled
    def added(self, move: Move) -> tuple[int, int]:
        """Return two attributes that ``move`` brings in; the same twice if it has only one."""
        return 0, 0

    @compiled
    def dropped(self, move: Move) -> tuple[int, int]:
        """Return two attributes that ``move`` takes out; the same twice if it has only one."""
        return 0, 0

    @compiled
    def remainder(self, move: Move) -> Move:
        """Return ``move`` without its last step, or NO_MOVE if it has only one.

        `added` and `dropped` describe a move's last step, so these three cover all its steps.
        """
        return NO_MOVE

    @compiled
    def cost_of(self, attribute: int) -> float:
        """Return what ``attribute`` costs. Guided local search penalizes the costliest first."""
        return 1.0

    @compiled
    def wake(self, move: Move) -> None:
        """Add to ``solution.awake`` the anchors that ``move`` is about to disturb."""

    @compiled
    def toward(self, guide: Array, anchor: int) -> Move:
        """Return a move toward another solution, or NO_MOVE once the two agree at an anchor.

        Making such moves for each anchor in rising order must end at that solution.

        Parameters
        ----------
        guide
            The guiding solution of path relinking.
        anchor
            The anchor to bring into agreement.
        """
        return NO_MOVE

    @compiled
    def members(self) -> int:
        """Count the neighborhoods that this one mixes, where the recipe gives a list."""
        return 1

    @compiled
    def choose(self, member: int) -> None:
        """Use only one ``member`` of the list, or all of them again if that is negative."""


class Acceptance(Operator):
    """Says whether a candidate replaces the current solution, and holds its schedule."""

    __public__ = "optional start accept admits ceiling tolerance hear_best calls_for_best"

    hook = "acceptance"
    optional: ClassVar[Mapping[str, str]] = {"tolerance": "tolerance"}

    @compiled
    def start(self, search: Any) -> None:
        """Reset the schedule as ``search`` begins. A nested search begins many times."""

    @abc.abstractmethod
    @compiled
    def accept(self, current: float, change: float, search: Any) -> bool:
        """Return whether a candidate replaces the current solution.

        Parameters
        ----------
        current
            The current solution's cost, with any penalty for its violation.
        change
            The candidate's cost less that. A positive change is a worsening.
        search
            The search that asks. A schedule follows its ``spent()`` or ``iterations``.
        """

    @compiled
    def admits(self, current: Score, change: Score, search: Any) -> bool:
        """Judge a candidate by its violation, and where that does not decide, by `accept`.

        If the problem sets a finite ``penalty``, the violation is added to the cost at that price.

        Parameters
        ----------
        current
            The current solution's score.
        change
            The candidate's score less that.
        search
            The search that asks.
        """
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
        """Return a rise in cost beyond which the next candidate is sure to be refused."""
        return math.inf

    @compiled
    def tolerance(self, search: Any) -> float:
        """Draw the greatest worsening that the rule would now accept in ``search``.

        A search that ranks many candidates draws this once, in place of asking about each.
        """
        return 0.0

    @compiled
    def hear_best(self, search: Any) -> None:
        """React to the accepted candidate being the best that ``search`` has found so far."""

    @compiled
    def calls_for_best(self) -> bool:
        """Return whether the search is to go on from its best solution, instead of the current one.

        ``ruin-recreate`` asks this once after each candidate. Other searches need not ask.
        """
        return False


class Recombination(Operator):
    """Makes a child from two or more parents."""

    __public__ = "parent_count child_count survey recombine"

    hook = "recombination"

    @compiled
    def parent_count(self) -> int:
        """Count the parents that a child has."""
        return 2

    def child_count(self) -> int:
        """Count the different children that successive calls make from the same parents."""
        return 1

    @compiled
    def survey(self, members: Array) -> None:
        """Look at the population before each generation. ``members`` has a row for each."""

    @abc.abstractmethod
    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        """Make a valid child of some parents.

        Parameters
        ----------
        parents
            A row for each parent. The first is the one that the child would replace, or else the
            fittest.
        child
            The vector to fill. It may be the working solution's, whose content need not be kept.
        """
