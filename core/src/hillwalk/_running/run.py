"""One run: compose the parts, build a solution, and drive the search slice by slice."""

from __future__ import annotations

import collections
import contextlib
import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from hillwalk._checkpoints.keeper import Keeper
from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.observer import Event, Observer
from hillwalk._contracts.operators import is_directed
from hillwalk._contracts.problem import Problem
from hillwalk._errors import HillwalkWarning, InputError, PluginError, quote, suggest
from hillwalk._link.kernel import CHECKED, ENABLED, setting, uncompiled
from hillwalk._link.record import plain_method
from hillwalk._parameters import LARGEST_COUNT, Parameter, checked, parameters_of
from hillwalk._recipes.checked import Checked, MismatchError
from hillwalk._recipes.compose import Composer
from hillwalk._recipes.recipe import Recipe
from hillwalk._running.instance import as_front, is_path, read_instance, read_solutions
from hillwalk._running.judge import judge
from hillwalk._running.result import Result, Verdict, about_inputs
from hillwalk._running.timer import Timer
from hillwalk._running.trace import Trace
from hillwalk._slips.blame import drift, wrong_price
from hillwalk._slips.clashes import clashes_in, explaining_clashes
from hillwalk._slips.trial import try_if_new
from hillwalk._values.clock import PAUSE, Clock
from hillwalk._values.random import Random
from hillwalk._values.score import Array, Score
from hillwalk._values.solution import exact_score

_TINY = 24
"""With this few solutions, the run works out the optimum and stops when the search reaches it."""


class Run:
    """A search in progress, as observers see it.

    Attributes
    ----------
    problem, search
        The parts. Those nested in the search are its fields, named as in the recipe.
    """

    __public__ = """
        problem search seconds iterations evaluations spent objective violation bound front_size
        best stop change pause_at get set solutions verdict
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
        self.seed = checked("seed", int, seed, at_least=0)
        self.check = check
        self._observers: list[Callable[[Event, Run], None]] = list(observers)
        self.trace = Trace() if recipe.table.get("trace", True) else None
        self._keeper = keeper
        self._clock = Clock()
        self._timer = Timer(self._clock, lambda: self._notify("compile"))
        self.observers: list[Observer] = []
        self._starts: list[Array] = []  # whatever the search does, the result is no worse
        self._changes: collections.deque[Mapping[str, Any]] = collections.deque()
        self._wanted_pause = LARGEST_COUNT
        self._others: list[Array] = []
        self._optimum: Score | None = None
        self._unmet_findings: list[str] = []
        self._first_score: Score | None = None  # set where this process does the searching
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
        objective: float = self.problem.signed(self._best_score().cost)
        return objective

    @property
    def violation(self) -> float:
        """The best solution's violation."""
        return float(self._best_score().violation)

    @property
    def bound(self) -> float | None:
        """An objective that no feasible solution beats, if one has been proved."""
        return self.problem.bound() if self._searching else None

    @property
    def front_size(self) -> int:
        """The solutions on the front, or 0 with one objective."""
        return self.problem.archive.count if isinstance(self.problem, MultiObjective) else 0

    def best(self) -> Array:
        """Give a copy of the best solution's values."""
        leader = self._leader()
        values: Array = self._solution.values if leader.unsaved else leader.best
        return values.copy()

    def stop(self) -> None:
        """End the run as an interrupt does. Any thread may call this."""
        self._timer.interrupt()

    def change(self, **change: Any) -> None:
        """Change the instance once the slice ends, as the problem's page says. Any thread may."""
        self._changes.append(change)

    def pause_at(self, iteration: int) -> None:
        """End a slice after this many iterations, so that an observer acts repeatably."""
        self._wanted_pause = min(self._wanted_pause, iteration)

    def get(self, key: str) -> Any:
        """Give a fractional parameter of the search, by a key such as ``search.tenure``."""
        part, parameter = self._parameter(key)
        return getattr(part, parameter.name)

    def set(self, key: str, value: float) -> None:
        """Change one. It matters if its part reads it while it runs. Raises InputError."""
        part, parameter = self._parameter(key)
        try:
            setattr(part, parameter.name, parameter.convert(value))
        except InputError as error:
            raise InputError(f"{key} {error.message}") from None

    def _parameter(self, key: str) -> tuple[Any, Parameter]:
        known = {
            ".".join(map(str, (*place, name))): (part, parameter)
            for part, (place, entry) in reversed(self.composer.parts.items())
            for name, parameter in parameters_of(entry.target).items()
            if parameter.annotation is float  # a whole number may be the size of an array
        }
        if key not in known:
            raise InputError(
                f"the recipe has no fractional parameter {quote(key)}; {suggest(key, known)}"
            )
        return known[key]

    def solutions(self) -> list[Array]:
        """Give the best solution's values, then those of the front if there is one."""
        front = self.problem.archive.members() if isinstance(self.problem, MultiObjective) else []
        return [self.best(), *front]

    def verdict(self) -> Verdict:
        """Score the best solution so far from scratch."""
        with self.problem.rng.unchanged():
            fields = judge(self.problem, self.solutions())
        return Verdict(problem=self._name(), **fields, **about_inputs(self._inputs))

    def _execute(self, instance: Any, start: Any) -> Result:
        """Run to the end, or to an interrupt."""
        checking = setting(CHECKED, CHECKED.get() or self.check)
        with self._timer.running(), checking, explaining_clashes(self.composer.parts):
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
        self._inputs = read_instance(self.problem, instance)
        self._file = str(Path(instance).absolute()) if is_path(instance) else None
        self.search = self.composer.search()
        self.observers = self.composer.observers()
        self.cooperation = self.composer.cooperation()
        self._observers += self.observers
        self._timer.deadline = self.search.termination.allowance().seconds
        if start is not None:
            self._starts = read_solutions(self.problem, start, partial=True)
        if self._keeper:
            self._keeper.spare(self._inputs, start, self.composer.recipe)
            starts = as_front(self.problem, self._starts) if self._starts else None
            self._keeper.identify(self, instance, self._inputs, starts)
        self._inputs.close()

    def _prepare(self) -> None:
        saved = self._keeper.saved if self._keeper else None
        if saved and saved.best is not None:  # first, since setting up asks how much time is left
            self._timer.add(saved.seconds)
        self._look_for_slips()
        traced = self.trace is not None
        self._solution = self.composer.set_up(Random(self.seed), self._clock, traced=traced)
        restored = bool(self._keeper and self._keeper.restore(self))
        if saved and saved.best is not None:
            if restored:  # the state has all but the user's start
                self._starts = [each for each in self._starts if self._is_valid(each)]
            else:
                self._starts = read_solutions(self.problem, saved.best, partial=True)
        goal = self._find_goal()
        if not restored:
            self._construct()
            self.search.begin(0.0, math.inf, LARGEST_COUNT, goal)
            self.search.iterations = self.search.improved_at = saved.iterations if saved else 0
            self.search.first_evaluation = 0
        if not (saved and restored and saved.recipe == self.composer.resolved):
            self.search.limit(math.inf, LARGEST_COUNT, goal)
        self._first_score = self._solution.score
        self._warn_of_clashes()
        self._searching = True
        self._timer.preparing = False

    def _look_for_slips(self) -> None:
        try:
            findings = try_if_new(self.composer, self.problem)
        except KeyboardInterrupt:
            self.problem.rng = Random(self.seed)
            with uncompiled():  # the result will need a solution scored
                self.problem.setup()
            raise
        if self.check:  # the run itself raises at the first wrong price that it meets
            self._unmet_findings = findings
        else:
            _warn(findings)

    def _warn_of_clashes(self) -> None:
        _warn([clash.message for clash in clashes_in(self.composer.parts)])

    def _construct(self) -> None:
        values = self._solution.values
        if not self._starts:
            self.search.construction.build(values)
        elif len(self._starts[0]) < len(values):
            self.search.construction.complete(self._starts[0], values)
        else:
            values[:] = self._starts[0]
        self._starts[:1] = [values.copy()]
        self._require_valid(values, "the construction")
        if isinstance(self.problem, MultiObjective):
            for start in self._starts:
                self.problem.offer(start)
        self.problem.track(values)
        self._solution.score = self._solution.record = exact_score(self.problem, values)
        self._solution.evaluations = 1

    def _find_goal(self) -> Score:
        problem = self.problem
        everything = _tiny_space(problem) if problem.next_change() is None else []
        if not everything:
            return self._bound_as_goal()
        optimum = min(exact_score(problem, each) for each in everything)
        self._optimum = self._solution.goal(optimum.cost, optimum.violation)
        if isinstance(problem, MultiObjective):  # no one score says that a front is whole
            self._optimum = self._solution.goal(0, math.inf)
            self._others = everything
        return self._optimum

    def _bound_as_goal(self) -> Score:
        bound = self.problem.bound()
        return self._solution.goal(-math.inf if bound is None else self.problem.signed(bound))

    def _drive(self) -> str:
        self._notify("start")
        search = self.search
        progress = self._progress()
        over = False
        while not over and not self._timer.interrupted:
            self._apply_changes()
            search.pause_at = min(self._wanted_pause, self.problem.next_change() or LARGEST_COUNT)
            self._clock.flags[PAUSE] = 0
            self._clock.seconds = self.seconds
            over = search.advance()
            if search.iterations >= self._wanted_pause:
                self._wanted_pause = LARGEST_COUNT
            if progress != (progress := self._progress()):
                self._notify("best")
            self._notify("slice")
            over = over and not (self._changes and search.converged)
            if self._keeper and not over:
                self._keeper.write(self, only_if_due=True)
        if self._keeper:
            self._keeper.write(self)
        if not over:
            return "interrupt"
        if search.termination.done(search):
            return search.termination.reason(search)
        optimum = self._optimum if self.problem.encodes_all else None
        proved = search.best_score <= (optimum or self._bound_as_goal())
        return "optimal" if proved else "converged"

    def _progress(self) -> Any:
        if isinstance(self.problem, MultiObjective):
            return self.problem.archive.additions, self.search.improved_at
        return self._best_score()

    def _apply_changes(self) -> None:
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
        self._optimum = None
        search.limit(math.inf, LARGEST_COUNT, self._solution.goal(-math.inf))
        search.adapt()
        self._notify("change")

    def _finish(self, stopped_by: str) -> Result:
        # Scores that were kept up move by move may have drifted, so each candidate is scored anew.
        found = self.solutions() if self._searching else []
        candidates = [*found, *self._starts, *self._others]
        if stopped_by == "interrupt":  # it may have struck in the middle of a change
            candidates = list(filter(self._is_valid, candidates))
        else:
            for values in found:
                self._require_valid(values, "the search")
        candidates = [self.problem.polish(each.copy()) for each in candidates[:1]] + candidates
        if self._searching:
            self._notify("end")

        def compare_with_tracked(values: Array, exact: Score) -> None:
            if found and values is found[0] and stopped_by != "interrupt" and self._first_score:
                _warn(drift(self.problem, self._best_score(), exact, self._first_score))

        _warn(self._unmet_findings)
        fields = judge(
            self.problem, candidates or [self.problem.blank()], hear=compare_with_tracked
        )
        for observer in self.observers if self._searching else ():
            fields["measures"] |= observer.measures()
        working = self.problem if is_directed(self.search) else self.search
        return Result(
            problem=self._name(),
            **fields,
            **about_inputs(self._inputs),
            bound=self.bound,
            iterations=self.iterations,
            evaluations=self.evaluations,
            seconds=self.seconds,
            compile_seconds=self._timer.compile_seconds,
            compiled=self._searching and ENABLED.get() and not plain_method(working),
            stopped_by=stopped_by,
            seed=self.seed,
            recipe=self.composer.resolved,
            versions=self.composer.versions(),
            instance=self._file,
            trace=self._whole_trace() if self._searching else None,
        )

    def _whole_trace(self) -> dict[str, Any] | None:
        whole = self.trace.export(self) if self.trace else {}
        for observer in self.observers:
            whole |= observer.trace()
        return whole or None

    def _name(self) -> str:
        return str(self.composer.resolved["problem"]["use"])

    def _leader(self) -> Any:
        return min(self.search.active(), key=lambda search: search.best_score)

    def _best_score(self) -> Any:
        return self._leader().best_score

    def _notify(self, event: Event) -> None:
        if self.trace:
            self.trace.hear(event, self)
        for observer in self._observers:
            observer(event, self)

    def _require_valid(self, values: Array, maker: str) -> None:
        try:
            self.problem.validate(values)
        except (InputError, IndexError) as error:
            raise PluginError(f"{maker} made an invalid solution: {error}") from None

    def _is_valid(self, values: Array) -> bool:
        with contextlib.suppress(PluginError):
            self._require_valid(values, "")
            return True
        return False

    def _mismatch(self) -> PluginError:
        entries = {part: entry for part, (_, entry) in self.composer.parts.items()}
        failed = next(
            part for part in entries if isinstance(part, Checked) and part.move.first >= 0
        )
        names = f"{entries[failed].full_name} on {entries[self.problem].full_name}"
        fault = f"{failed.mismatch(entries[failed].name)}; {wrong_price(failed)}"
        return PluginError(f"check failed for {names} with seed {self.seed}: {fault}")


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, HillwalkWarning, stacklevel=2)


def _tiny_space(problem: Problem) -> list[Array]:
    """List every solution, if there are very few."""
    values = problem.blank()
    everything = [values.copy()]
    with uncompiled():
        while len(everything) <= _TINY and problem.successor(values):
            everything.append(values.copy())
    return everything if len(everything) <= _TINY and "enumeration" in problem.abilities() else []
