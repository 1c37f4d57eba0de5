"""One run: compose the parts, build a solution, and drive the search slice by slice."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterable
from typing import Any, TypeGuard

from hillwalk._checked import Checked, MismatchError
from hillwalk._clock import PAUSE, Clock
from hillwalk._compose import Composer
from hillwalk._contracts.operators import Operator
from hillwalk._contracts.services import Event
from hillwalk._errors import InputError, PluginError
from hillwalk._instance import read_instance, read_solution
from hillwalk._keeper import Keeper
from hillwalk._link.kernel import ENABLED, uncompiled
from hillwalk._link.record import plain_method
from hillwalk._parameters import LARGEST_COUNT, checked
from hillwalk._random import Random
from hillwalk._recipe import Recipe
from hillwalk._registry import registry
from hillwalk._result import Result, judge
from hillwalk._score import Array, Score
from hillwalk._solution import Solution, exact_score
from hillwalk._timer import Timer

_TINY = 24
"""With this few solutions, the run works out the optimum and stops when the search reaches it."""


class Run:
    """A search in progress, as observers see it.

    Attributes
    ----------
    problem, search
        The parts. Those nested in the search are its fields, named as in the recipe.
    """

    def __init__(
        self,
        recipe: Recipe,
        seed: int,
        observers: Iterable[Callable[[Event, Run], None]],
        keeper: Keeper | None,
        check: bool,
    ) -> None:
        self.composer = Composer(recipe, check=check)
        self.seed, self.check = checked("seed", int, seed, at_least=0), check
        self._observers = list(observers)
        self._keeper = keeper
        self._clock = Clock()
        self._timer = Timer(self._clock, lambda: self._notify("compile"))
        self._start: Array | None = None
        self._optimum: Score | None = None
        self._searching = False

    @property
    def seconds(self) -> float:
        """The time spent, without compilation."""
        return self._timer.seconds()

    @property
    def iterations(self) -> int:
        """The iterations of the outermost search."""
        return self.search.iterations if self._searching else 0

    @property
    def evaluations(self) -> int:
        """The solutions and moves priced."""
        return self._solution.evaluations if self._searching else 0

    @property
    def spent(self) -> float | None:
        """The share of the budget that is spent, if that can be told."""
        share = self.search.termination.spent(self.search)
        return min(share, 1.0) if share >= 0 else None

    @property
    def objective(self) -> float:
        """The best solution's objective."""
        objective: float = self.problem.signed(self._leader().best_score.cost)
        return objective

    @property
    def violation(self) -> float:
        """The best solution's violation."""
        return float(self._leader().best_score.violation)

    def best(self) -> Array:
        """Give a copy of the best solution's values."""
        leader = self._leader()
        values: Array = self._solution.values if leader.unsaved else leader.best
        return values.copy()

    def stop(self) -> None:
        """End the run as an interrupt does. Any thread may call this."""
        self._timer.interrupt()

    def versions(self) -> dict[str, str]:
        """Give the version of each package whose parts are in use."""
        return registry().versions(entry.plugin for _, entry in self.composer.parts.values())

    def execute(self, instance: Any, start: Any) -> Result:
        """Run to the end, or to an interrupt."""
        with self._timer.running():
            self._compose(instance, start)
            try:
                self._prepare()
                stopped_by = self._drive()
                return self._finish(stopped_by)
            except KeyboardInterrupt:  # it came while compiling, or twice
                with uncompiled():
                    return self._finish("interrupt")
            except MismatchError:
                raise self._mismatch() from None

    def _compose(self, instance: Any, start: Any) -> None:
        self.problem = self.composer.problem()
        read_instance(self.problem, instance)
        self.search = self.composer.search()
        self._observers += self.composer.observers()
        self._timer.deadline = self.search.termination.allowance().seconds
        if start is not None:
            self._start = read_solution(self.problem, start, partial=True)
        self._fallback = self.problem.blank()
        if self._keeper:
            exported = None if self._start is None else self.problem.export(self._start)
            self._keeper.identify(self, instance, exported)

    def _prepare(self) -> None:
        self._set_up()
        saved = self._keeper.saved if self._keeper else None
        restored = bool(self._keeper and self._keeper.restore(self))
        if saved and saved.best is not None:
            self._timer.add(saved.seconds)
            self._start = read_solution(self.problem, saved.best)
        goal = self._find_goal()
        if not restored:
            self._construct()
            self.search.begin(0.0, math.inf, LARGEST_COUNT, goal)
            self.search.iterations = self.search.improved_at = saved.iterations if saved else 0
            self.search.first_evaluation = 0
        if not (saved and restored and saved.recipe == self.composer.resolved):
            self.search.limit(math.inf, LARGEST_COUNT, goal)
        self._searching, self._timer.preparing = True, False

    def _set_up(self) -> None:
        self.problem.setup()
        self._solution = Solution(self.problem)
        rng = Random(self.seed)
        for part, (place, _) in self.composer.parts.items():
            if isinstance(part, Operator):
                part.attach(self._solution, rng, self._clock)
            if part is not self.problem:
                with self.composer.blame(place):
                    part.setup()

    def _construct(self) -> None:
        values = self._solution.values
        if self._start is None:
            self.search.construction.build(values)
        elif len(self._start) < len(values):
            self.search.construction.complete(self._start, values)
        else:
            values[:] = self._start
        self._start = values.copy()
        self._require_valid(values, "the construction")
        self.problem.track(values)
        self._solution.score = exact_score(self.problem, values)
        self._solution.evaluations = 1

    def _find_goal(self) -> Score:
        values = self.problem.blank()
        everything = [values.copy()]
        with uncompiled():
            while len(everything) <= _TINY and self.problem.successor(values):
                everything.append(values.copy())
        if len(everything) > _TINY or "enumeration" not in self.problem.abilities():
            return self._solution.goal(-math.inf)
        optimum = min(exact_score(self.problem, each) for each in everything)
        self._optimum = self._solution.goal(optimum.cost, optimum.violation)
        return self._optimum

    def _drive(self) -> str:
        self._notify("start")
        best, over = self._leader().best_score, False
        while not over and not self._timer.interrupted:
            self._clock.flags[PAUSE] = 0
            self._clock.seconds = self.seconds
            over = self.search.advance()
            if (score := self._leader().best_score) < best:
                best = score
                self._notify("best")
            self._notify("slice")
            if self._keeper and not over:
                self._keeper.write(self, only_if_due=True)
        if self._keeper:
            self._keeper.write(self)
        if not over:
            return "interrupt"
        if self.search.termination.done(self.search):
            return self.search.termination.reason(self.search)
        return "optimal" if self._optimum and best <= self._optimum else "converged"

    def _finish(self, stopped_by: str) -> Result:
        # Scores that were kept up move by move may have drifted, so each candidate is scored anew.
        candidates = [self.best()] if self._searching else []
        if candidates and stopped_by != "interrupt":
            self._require_valid(candidates[0], "the search")
        candidates = [each for each in (*candidates, self._start) if self._is_valid(each)]
        candidates = [self.problem.polish(each.copy()) for each in candidates[:1]] + candidates
        scored = [
            (exact_score(self.problem, each), each) for each in candidates or [self._fallback]
        ]
        score, values = min(scored, key=lambda pair: pair[0])
        if self._searching:
            self._notify("end")
        return Result(
            **judge(self.composer.resolved["problem"]["use"], self.problem, values, score),
            iterations=self.iterations,
            evaluations=self.evaluations,
            seconds=self.seconds,
            compile_seconds=self._timer.compile_seconds,
            compiled=self._searching and ENABLED.get() and not plain_method(self.search),
            stopped_by=stopped_by,
            seed=self.seed,
            recipe=self.composer.resolved,
            versions=self.versions(),
        )

    def _leader(self) -> Any:
        return min(self.search.active(), key=lambda search: search.best_score)

    def _notify(self, event: Event) -> None:
        for observer in self._observers:
            observer(event, self)

    def _require_valid(self, values: Array, maker: str) -> None:
        try:
            self.problem.validate(values)
        except (InputError, IndexError) as error:
            raise PluginError(f"{maker} made an invalid solution: {error}") from None

    def _is_valid(self, values: Array | None) -> TypeGuard[Array]:
        with contextlib.suppress(PluginError):
            if values is not None:
                self._require_valid(values, "")
                return True
        return False

    def _mismatch(self) -> PluginError:
        entries = {part: entry for part, (_, entry) in self.composer.parts.items()}
        failed = next(
            part for part in entries if isinstance(part, Checked) and part.move.first >= 0
        )
        names = f"{entries[failed].full_name} on {entries[self.problem].full_name}"
        return PluginError(f"check failed for {names} with seed {self.seed}: {failed.mismatch()}")
