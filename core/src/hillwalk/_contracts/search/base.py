"""What every search has: a step, counters, and its best solution."""

from __future__ import annotations

import abc
import math

from hillwalk._contracts.operators import Construction, Operator
from hillwalk._contracts.solution import Solution
from hillwalk._contracts.termination import Termination
from hillwalk._link.kernel import compiled
from hillwalk._parameters import LARGEST_COUNT, slot
from hillwalk._values.clock import Clock
from hillwalk._values.random import Random
from hillwalk._values.score import better
from hillwalk._values.tally import SearchTally


class SearchBase(Operator):
    """The base: take a step, count iterations, and keep the best solution.

    All the state of a search lives in its fields and none on the stack, so it can pause after any
    step. That is how a run sees the clock, stops on a signal and writes checkpoints, at any depth
    of nesting, without changing what the search does.

    Attributes
    ----------
    iterations
        The iterations since the search began. Each search says what one iteration is.
    improved_at
        The iterations that were complete once it had found its best solution.
    best, best_score
        That solution and its score. Call `save` before reading ``best`` within a step.
    converged
        Set it to end the search.
    waiting
        True while a step is left half done, by `improve` or by a scan that paused.
    """

    __public__ = """
        converges idle construction termination iterations improved_at best best_score converged
        waiting start step record save
    """
    __stored_as__ = {"evaluation_deadline": "ceiling"}  # noqa: RUF012

    # A construction in plain Python must not keep the loop in Python. A search that builds
    # solutions as it runs holds it under another name too.
    python_only = frozenset({"construction"})

    converges: bool = False
    """Whether the search ends by itself, and so can be nested without a termination."""

    idle: bool = False
    """Whether the search does nothing, so that an outer one can skip the work of nesting it."""

    construction: Construction = slot("construction", "Builds the first solution.")
    termination: Termination = slot("termination", "Ends a nested search.", default="limits")

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        super().attach(solution, rng, clock)
        self.iterations = self.improved_at = 0
        self.converged = self.waiting = False
        self.search_tally = SearchTally()

        # The best solution is copied lazily. While `unsaved`, it is the working solution, and
        # `best` is an older snapshot, which was last updated at the journal position `best_mark`.
        self.best = solution.values.copy()
        self.best_score = solution.score
        self.best_mark = -1
        self.unsaved = False

        # Where the run's counters stood when this search began.
        self.first_evaluation = 0
        self.start_time = self.start_share = 0.0

        # The search's own limits, then the stricter of those and the enclosing searches'.
        self.time_limit, self.evaluation_limit, target = self.termination.allowance()
        self.own_goal = solution.goal(target)
        self.deadline = math.inf
        self.evaluation_deadline = LARGEST_COUNT
        self.goal = self.own_goal

        self.fresh = False  # whether `start` is due before the next step
        self.under_way = False  # whether it is nested, and has paused before its end
        self.pause_at = LARGEST_COUNT  # an iteration at which the run wants control back

    @compiled
    def start(self) -> None:
        """Reset what the search remembers. The working solution is the one to start from."""

    @abc.abstractmethod
    @compiled
    def step(self) -> None:
        """Do a short piece of work, and count ``iterations``."""

    @compiled
    def record(self) -> bool:
        """Keep the working solution if it is a new best, and return whether it is.

        Call this after changing the solution other than by `make`.
        """
        found = self._note_if_best()
        self.save()
        if self.solution.traced and found:
            self.solution.sets_record()  # so that no later move gets the credit
        return found

    @compiled
    def save(self) -> None:
        """Bring ``best`` up to date. After `make`, call it before changing the solution by hand."""
        if self.unsaved:
            values = self.solution.values
            self.best_mark = self.problem.copy_changes(values, self.best, self.best_mark)
            self.unsaved = False

    @compiled
    def _note_if_best(self) -> bool:
        """Make the working solution the best one if it is better, without copying it yet."""
        if not self.solution.beats(self.best_score):
            return False
        self.best_score = self.solution.score
        self.improved_at = self.iterations + 1
        self.unsaved = True
        if not better(self.goal, self.best_score):
            self.converged = True
        return True
