"""A run that searches in this process, slice by slice."""

from __future__ import annotations

import collections
import math
import warnings
from collections.abc import Mapping
from typing import Any

from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.result import Result
from hillwalk._errors import HillwalkWarning, InputError
from hillwalk._link.kernel import CHECKED, setting, uncompiled
from hillwalk._parameters import LARGEST_COUNT
from hillwalk._plans.reading import read_starts
from hillwalk._recipes.checked import MismatchError
from hillwalk._running.checks import only_valid
from hillwalk._running.composed import ComposedRun
from hillwalk._running.start import Goal, construct
from hillwalk._slips.clashes import explaining_clashes
from hillwalk._values.clock import PAUSE
from hillwalk._values.random import Random
from hillwalk._values.score import Array, Score


class LocalRun(ComposedRun):
    """Drives the search. Between its slices come changes, observers and checkpoints."""

    _looks_for_slips = True

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._changes: collections.deque[Mapping[str, Any]] = collections.deque()
        self._wanted_pause = LARGEST_COUNT
        self._whole_space: list[Array] = []
        self._first_score: Score | None = None

    @property
    def seconds(self) -> float:
        return self._timer.seconds()

    @property
    def iterations(self) -> int:
        return self.search.iterations if self._searching else 0

    @property
    def evaluations(self) -> int:
        return self.search.solution.evaluations if self._searching else 0

    @property
    def spent(self) -> float | None:
        share = self.search.termination.spent(self.search)
        return min(share, 1.0) if share >= 0 else None

    @property
    def bound(self) -> float | None:
        return self.problem.bound() if self._searching else None

    @property
    def front_size(self) -> int:
        return self.problem.archive.count if isinstance(self.problem, MultiObjective) else 0

    def best(self) -> Array:
        leader = self._leader()
        values: Array = leader.solution.values if leader.unsaved else leader.best
        return values.copy()

    def solutions(self) -> list[Array]:
        front = self.problem.archive.members() if isinstance(self.problem, MultiObjective) else []
        return [self.best(), *front]

    def change(self, **change: Any) -> None:
        self._changes.append(change)

    def pause_at(self, iteration: int) -> None:
        self._wanted_pause = min(self._wanted_pause, iteration)

    def execute(self, instance: Any, start: Any) -> Result:
        checking = setting(CHECKED, CHECKED.get() or self.composer.check)
        with self._timer.running(), checking, explaining_clashes(self.composer.parts):
            self._compose(instance, start)
            try:
                self._prepare()
                stopped_by = self._drive()
                return self._finish(stopped_by, self._whole_space, self._first_score)
            except KeyboardInterrupt:  # it came while compiling, or twice
                with uncompiled():
                    return self._finish("interrupt", self._whole_space)
            except MismatchError:
                raise self._checks.mismatch(self.problem, self.seed) from None

    def _prepare(self) -> None:
        """Set the parts up, and have the search begin or go on from its checkpoint."""
        saved = self._keeper.saved if self._keeper else None
        if saved and saved.best is not None:  # first, since setting up asks how much time is left
            self._timer.add(saved.seconds)
        if self._looks_for_slips:
            self._checks.try_new_code(self.problem, self.seed)
        traced = self.trace is not None
        solution = self.composer.set_up(Random(self.seed), self._clock, traced=traced)
        stateful = [self.search, *self.observers, self.trace]
        restored = bool(self._keeper and self._keeper.restore(stateful))
        if saved and saved.best is not None:
            if restored:  # the state has all but the user's start
                self._starts = only_valid(self.problem, self._starts)
            else:
                self._starts = read_starts(self.problem, saved.best)
        self._goal = Goal(solution)
        goal = self._goal.find()
        self._whole_space = self._goal.whole_space
        if not restored:
            construct(self.search, self._starts)
            self.search.begin(0.0, math.inf, LARGEST_COUNT, goal)
            self.search.iterations = self.search.improved_at = saved.iterations if saved else 0
            self.search.first_evaluation = 0
        if not (restored and self._keeper and self._keeper.has_same_recipe()):
            self.search.limit(math.inf, LARGEST_COUNT, goal)
        self._first_score = solution.score
        if self._looks_for_slips:
            self._checks.warn_of_clashes()
        self._searching = True
        self._timer.preparing = False

    def _drive(self) -> str:
        """Run slices until the search is over or interrupted, and return what stopped it."""
        self._notify("start")
        progress = self._progress()
        over = False
        while not over and not self._timer.interrupted:
            self._apply_changes()
            over = self._run_slice()
            if progress != (progress := self._progress()):
                self._notify("best")
            self._notify("slice")
            # A search that has converged has more to do if the instance is about to change.
            over = over and not (self._changes and self.search.converged)
            if self._keeper and not over:
                self._keeper.write(self, only_if_due=True)
        if self._keeper:
            self._keeper.write(self)
        if not over:
            return "interrupt"
        if self.search.termination.done(self.search):
            return self.search.termination.reason(self.search)
        return "optimal" if self._goal.proves_optimal(self.search.best_score) else "converged"

    def _run_slice(self) -> bool:
        """Search until the timer or a wanted iteration pauses it. Return whether it is over."""
        search = self.search
        search.pause_at = min(self._wanted_pause, self.problem.next_change() or LARGEST_COUNT)
        self._clock.flags[PAUSE] = 0
        self._clock.seconds = self.seconds
        over = search.advance()
        if search.iterations >= self._wanted_pause:
            self._wanted_pause = LARGEST_COUNT
        return over

    def _progress(self) -> Any:
        """Return a value that changes whenever there is a new best solution, or a new front."""
        if isinstance(self.problem, MultiObjective):
            return self.problem.archive.additions, self.search.improved_at
        return self._best_score()

    def _apply_changes(self) -> None:
        """Make the changes that are scheduled or asked for, and have the search adapt to them."""
        search = self.search
        scheduled = self.problem.next_change()
        due = scheduled is not None and search.iterations >= scheduled
        if not (self._changes or (due and not search.termination.done(search))):
            return
        if due:
            self.problem.advance_schedule()
        while self._changes:
            try:
                self.problem.alter(self._changes.popleft())
            except InputError as error:  # a long run must outlive one wrong message
                warnings.warn(f"a change was ignored: {error}", HillwalkWarning, stacklevel=2)
        self._starts = []
        search.limit(math.inf, LARGEST_COUNT, self._goal.forget())
        search.adapt()
        self._notify("change")

    def _leader(self) -> Any:
        """Return the search with the best solution. A nested one that has paused may hold it."""
        return min(self.search.active(), key=lambda search: search.best_score)

    def _best_score(self) -> Score:
        score: Score = self._leader().best_score
        return score
