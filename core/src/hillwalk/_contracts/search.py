"""The contract of the search hook."""

from __future__ import annotations

import abc
import math
from typing import Any

from hillwalk._contracts.operators import Acceptance, Construction, Neighborhood, Operator
from hillwalk._contracts.termination import Termination
from hillwalk._link.kernel import compiled
from hillwalk._parameters import LARGEST_COUNT, slot
from hillwalk._values.clock import Clock
from hillwalk._values.random import Random
from hillwalk._values.score import Array, Move, Score, better, copy_values
from hillwalk._values.solution import Solution
from hillwalk._values.tally import SearchTally

_FIRST_CYCLE = 1000


class Search(Operator):
    """A loop that drives other parts, written as a `step` that is called again and again.

    All its state lives in its fields and none on the stack, so it can pause after any step. That
    is how a run sees the clock, stops on a signal and writes checkpoints, at any depth of nesting,
    without changing what the search does. A search with a plain Python `step` still runs the
    compiled searches nested in it at full speed.

    Attributes
    ----------
    iterations
        The iterations since it began; each search says what one is.
    improved_at
        The iterations that were complete once it had found its best solution.
    best, best_score
        That solution.
    converged
        Set it to end the search.
    waiting
        True while a step is left half done, by `improve` or a scan.
    """

    __public__ = """
        converges idle construction termination iterations improved_at best best_score converged
        waiting start step hear_change leading emigrant welcome move_to refresh crown price make
        perform record save admits improve seconds evaluations spent begin limit advance adapt
        active
    """

    hook = "search"
    # A construction in plain Python must not keep the loop in Python. A search that builds
    # solutions as it runs holds it under another name too.
    python_only = frozenset({"construction"})

    converges: bool = False
    """Whether it ends by itself, and so can be nested without a termination."""

    idle: bool = False
    """Whether it does nothing, so that a search can skip the work of nesting it."""

    construction: Construction = slot("construction", "Builds the first solution.")
    termination: Termination = slot("termination", "Ends a nested search.", default="limits")

    def attach(self, solution: Solution, rng: Random, clock: Clock) -> None:
        super().attach(solution, rng, clock)
        self.best = solution.values.copy()
        self.search_tally = SearchTally()
        self.best_score = solution.score
        self.best_mark = -1
        self.iterations = self.improved_at = self.first_evaluation = 0
        self.start_time = self.start_share = 0.0
        self.converged = self.waiting = self.fresh = self.unsaved = False
        self.under_way = False  # nested, and paused in the middle
        self.time_limit, self.evaluation_limit, target = self.termination.allowance()
        self.own_goal = solution.goal(target)
        self.deadline = math.inf
        self.ceiling = LARGEST_COUNT
        self.goal = self.own_goal
        self.pause_at = LARGEST_COUNT  # an iteration at which the run wants control back

    @compiled
    def start(self) -> None:
        """Reset what the search remembers. The solution is the one to start from."""

    @abc.abstractmethod
    @compiled
    def step(self) -> None:
        """Do a short piece of work, and count ``iterations``."""

    def hear_change(self) -> None:
        """Hear that the instance has changed. Scores from before mean nothing now.

        The working solution and ``best`` are already repaired and scored anew. A search that keeps
        other solutions does the same for them, with `refresh`; by default it starts again.
        """
        self.fresh = True

    def leading(self) -> Score:
        """Give the best score among the solutions that the search still holds."""
        return self.best_score

    def emigrant(self) -> tuple[Array, Score]:
        """Give the solution to offer to other workers. It is asked between iterations."""
        return self.solution.values if self.unsaved else self.best, self.best_score

    def welcome(self, values: Array, score: Score) -> None:
        """Hear of another worker's solution. By default, go on from it if it beats the best."""
        if better(score, self.best_score):
            self.move_to(values, score)

    # What a step calls.

    def move_to(self, values: Array, score: Score) -> None:
        """Make a solution the working one, and keep it if it is a new best."""
        self.save()
        self.solution.restore(values, score)
        self.record()

    def refresh(self, values: Array) -> Score:
        """Repair a kept solution in place after a change, and score it as the working one."""
        self.problem.repair(values)
        self.solution.values[:] = values
        self.solution.evaluate()
        self.record()
        return self.solution.score

    @compiled
    def crown(self, values: Array, score: Score) -> None:
        """Offer a solution as the best. Under noise the search's latest choice always stands."""
        if self.problem.noisy or better(score, self.best_score):
            if self.problem.distance(values, self.best) > 0.0:
                self.improved_at = self.iterations + 1
            copy_values(values, self.best)
            self.best_score = score
            self.best_mark = -1
            self.unsaved = False
            if not better(self.own_goal if self.problem.noisy else self.goal, score):
                self.converged = True

    @compiled
    def price(self, neighborhood: Neighborhood, move: Move) -> Score:
        """Price a move, and count the evaluation."""
        self.solution.evaluations += 1
        return neighborhood.price(move)

    @compiled
    def make(self, neighborhood: Neighborhood, move: Move, change: Score) -> bool:
        """Apply a priced move. Say whether it leads to a new best."""
        # While `unsaved`, the working solution is the best: it is copied only when it gets worse.
        if self.unsaved and better(Score(0.0, self.solution.zero), change):
            self.save()
        neighborhood.apply(move)
        self.solution.follow(change)
        self._tally_move(neighborhood, move, change)
        return self._notice()

    @compiled
    def perform(self, neighborhood: Neighborhood, move: Move) -> None:
        """Apply a move whatever its price, as a kick does. The best must have been saved."""
        self.solution.evaluations += 1
        change = neighborhood.perform(move)
        self.solution.follow(change)
        self._tally_move(neighborhood, move, change)

    @compiled
    def _tally_move(self, neighborhood: Neighborhood, move: Move, change: Score) -> None:
        if self.solution.traced:
            neighborhood.move_tally.add(move.member, change, self.solution.sets_record())

    @compiled
    def record(self) -> bool:
        """Keep the working solution if it is a new best, and say whether it is."""
        found = self._notice()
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
    def admits(self, acceptance: Acceptance, current: Score, change: Score) -> bool:
        """Ask an acceptance rule about a change."""
        accepted = acceptance.admits(current, change, self)
        if self.solution.traced and accepted:
            self.search_tally.add(change)
        return accepted

    @compiled
    def improve(self, improver: Search) -> bool:
        """Run a nested search on the solution, and leave its best there.

        Returns False if the slice ended first. ``waiting`` is then true, and the next step must
        call this again.
        """
        if not self.waiting:
            self.save()
            improver.begin(self.clock.seconds, self.deadline, self.ceiling, self.goal)
        self.waiting = improver.under_way = not improver.advance()
        if not self.waiting and better(improver.best_score, self.solution.score):
            mark = self.solution.go_back(improver.best, improver.best_mark, improver.best_score)
            improver.best_mark = mark
        return not self.waiting

    @compiled
    def seconds(self) -> float:
        """Give the time since the search began, as of the start of the slice."""
        return self.clock.seconds - self.start_time

    @compiled
    def evaluations(self) -> int:
        """Count the evaluations since the search began, nested ones included."""
        return self.solution.evaluations - self.first_evaluation

    @compiled(inline=False)
    def spent(self) -> float:
        """Give the share of the budget that is spent, from 0 to 1.

        With no budget to measure by, it goes from 0 to 1 in cycles of doubling length.
        """
        share = self.termination.spent(self)
        if share < 0.0:
            cycles = self.iterations / _FIRST_CYCLE + 1.0
            return cycles / 2.0 ** math.floor(math.log2(cycles)) - 1.0
        return min(1.0, max(0.0, (share - self.start_share) / (1.0 - self.start_share)))

    # What drives a search.

    @compiled
    def begin(self, start_time: float, deadline: float, ceiling: int, goal: Score) -> None:
        """Begin from the working solution, within the limits of the searches around this one."""
        self.search_tally.earlier += self.iterations
        self.iterations = self.improved_at = 0
        self.start_time = start_time
        self.first_evaluation = self.solution.evaluations
        self.best_score = self.solution.score
        self.converged = self.waiting = False
        self.fresh = self.unsaved = True
        self.limit(deadline, ceiling, goal)

    @compiled
    def limit(self, deadline: float, ceiling: int, goal: Score) -> None:
        """Take on the stricter of these limits and the search's own."""
        self.deadline = min(deadline, self.start_time + self.time_limit)
        self.ceiling = min(ceiling, self.first_evaluation + self.evaluation_limit)
        self.goal = goal if better(self.own_goal, goal) else self.own_goal
        self.converged = self.converged or not better(self.goal, self.best_score)

    @compiled
    def advance(self) -> bool:
        """Take steps until the search is over (True) or the slice is (False)."""
        if self.fresh:
            self.fresh = False
            if self.iterations == 0:
                self.start_share = min(0.99, max(0.0, self.termination.spent(self)))
            self.save()
            self.start()
        if self.clock.seconds < self.deadline:
            while self.waiting or not self._over():
                self.step()
                if self.clock.paused() | (self.iterations >= self.pause_at):
                    return False
        self.save()
        return True

    @compiled
    def _over(self) -> bool:
        spent = self.solution.evaluations >= self.ceiling
        return self.converged or spent or self.termination.done_otherwise(self)

    @compiled
    def _notice(self) -> bool:
        if not self.solution.beats(self.best_score):
            return False
        self.best_score = self.solution.score
        self.improved_at = self.iterations + 1
        self.unsaved = True
        if not better(self.goal, self.best_score):
            self.converged = True
        return True

    def adapt(self) -> None:
        """Bring the search into line with an instance that has just changed."""
        self.save()
        current = self.solution.values.copy()
        best = self.best.copy()
        for search in self.active():
            search.under_way = False
        self.waiting = self.converged = False
        self.best_score = Score(math.inf, self.solution.zero)
        self.solution.record = self.refresh(best)
        self.refresh(current)
        self.hear_change()

    def active(self) -> list[Any]:
        """List this search and those that are running inside it."""
        if not self.waiting:  # this is asked after every slice, so it must be quick
            return [self]
        inner = [part for part in vars(self).values() if isinstance(part, Search)]
        running = [part for part in inner if part.under_way]
        return [self, *(each for part in running for each in part.active())]
