"""How a search is driven, by the run or by a search around it."""

from __future__ import annotations

from typing import Any

from hillwalk._contracts.search.base import SearchBase
from hillwalk._link.kernel import compiled
from hillwalk._values.score import Score, better


class Nesting(SearchBase):
    """Nesting: run one search inside another.

    A step calls `improve`. Both that and the run itself drive a search by the other methods.
    A nested search obeys the limits of all the searches around it. It runs at compiled speed even
    if the step around it is plain Python.
    """

    __public__ = "improve begin limit advance active"

    @compiled
    def improve(self, improver: Nesting) -> bool:
        """Run the search ``improver`` from the working solution, and leave its best there.

        Returns False if the slice ended first. ``waiting`` is then true, and the next step must
        call this again.
        """
        if not self.waiting:
            self.save()
            improver.begin(self.clock.seconds, self.deadline, self.evaluation_deadline, self.goal)
        self.waiting = improver.under_way = not improver.advance()
        if not self.waiting and better(improver.best_score, self.solution.score):
            mark = self.solution.go_back(improver.best, improver.best_mark, improver.best_score)
            improver.best_mark = mark
        return not self.waiting

    @compiled
    def begin(self, start_time: float, deadline: float, ceiling: int, goal: Score) -> None:
        """Begin a search from the working solution, with its counters at 0.

        Parameters
        ----------
        start_time
            The run's seconds at this moment.
        deadline, ceiling, goal
            The limits of the searches around this one, as `limit` takes them.
        """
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
        """Adopt the stricter of some outer limits and the search's own.

        Parameters
        ----------
        deadline
            The run's seconds at which to stop.
        ceiling
            The run's count of evaluations at which to stop.
        goal
            A score that is good enough to stop at.
        """
        self.deadline = min(deadline, self.start_time + self.time_limit)
        self.evaluation_deadline = min(ceiling, self.first_evaluation + self.evaluation_limit)
        self.goal = goal if better(self.own_goal, goal) else self.own_goal
        self.converged = self.converged or not better(self.goal, self.best_score)

    @compiled
    def advance(self) -> bool:
        """Take steps. Return True when the search is over, or False when only the slice is."""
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
        spent = self.solution.evaluations >= self.evaluation_deadline
        return self.converged or spent or self.termination.done_otherwise(self)

    def active(self) -> list[Any]:
        """List this search and those that have paused inside it."""
        if not self.waiting:  # this is asked after every slice, so it must be quick
            return [self]
        inner = [part for part in vars(self).values() if isinstance(part, Nesting)]
        running = [part for part in inner if part.under_way]
        return [self, *(each for part in running for each in part.active())]
