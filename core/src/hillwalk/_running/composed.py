"""What a run in this process and a run of several workers have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from hillwalk._checkpoints.keeper import Keeper
from hillwalk._contracts.operators import is_directed
from hillwalk._contracts.result import Result, Verdict
from hillwalk._contracts.run import Event, Run
from hillwalk._errors import InputError, quote, suggest
from hillwalk._instances import as_front, read_instance
from hillwalk._io.files import is_path
from hillwalk._link.kernel import ENABLED
from hillwalk._link.record import plain_method
from hillwalk._parameters import Parameter, checked, parameters_of
from hillwalk._plans.reading import read_starts
from hillwalk._recipes.compose import Composer
from hillwalk._recipes.recipe import Recipe
from hillwalk._registry import registry
from hillwalk._running.checks import Checks
from hillwalk._running.judge import judge
from hillwalk._running.report import final_candidates, origin_of
from hillwalk._running.trace import Trace
from hillwalk._timer import Timer
from hillwalk._values.clock import Clock
from hillwalk._values.score import Array, Score

Listener = Callable[[Event, Run], None]


class ComposedRun(Run):
    """Makes a recipe's parts, keeps their observers informed, and gives the result.

    A subclass does the searching. Its `execute` calls `_compose` first and `_finish` last.
    """

    def __init__(
        self,
        recipe: Recipe,
        seed: int,
        listeners: Iterable[Listener],
        keeper: Keeper | None,
        check: bool,
    ) -> None:
        registry()  # import the plugins now, since that is no part of the budget
        self.composer = Composer(recipe, check=check)
        self.seed = checked("seed", int, seed, at_least=0)
        self.observers = []
        self.trace = Trace() if recipe.table.get("trace", True) else None
        self._listeners = list(listeners)  # the caller's functions, and later the observers too
        self._keeper = keeper
        self._checks = Checks(self.composer)
        self._clock = Clock()
        self._timer = Timer(self._clock, lambda: self._notify("compile"))
        self._starts: list[Array] = []  # whatever the search does, the result is no worse
        self._searching = False  # true once there is a first solution

    @abstractmethod
    def execute(self, instance: Any, start: Any) -> Result:
        """Run to the end, or to an interrupt."""

    @abstractmethod
    def _best_score(self) -> Score:
        """Return the score that the search holds for its best solution."""

    @property
    def objective(self) -> float:
        objective: float = self.problem.signed(self._best_score().cost)
        return objective

    @property
    def violation(self) -> float:
        return float(self._best_score().violation)

    def verdict(self) -> Verdict:
        with self.problem.rng.unchanged():
            fields = judge(self.problem, self.solutions())
        return Verdict(**fields, **origin_of(self.composer, self.problem, self.inputs))

    def stop(self) -> None:
        self._timer.interrupt()

    def get(self, key: str) -> Any:
        part, parameter = self._parameter(key)
        return getattr(part, parameter.name)

    def set(self, key: str, value: float) -> None:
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

    def _compose(self, instance: Any, start: Any) -> None:
        """Make the problem, have it read the instance and the start, and make the other parts."""
        self.problem = self.composer.problem()
        self.inputs = read_instance(self.problem, instance)
        self._file = str(Path(instance).absolute()) if is_path(instance) else None
        self.search = self.composer.search()
        self.observers = self.composer.observers()
        self.cooperation = self.composer.cooperation()
        self._listeners += self.observers
        self._timer.deadline = self.search.termination.allowance().seconds
        start = self.problem.default_start() if start is None else start
        if start is not None:
            self._starts = read_starts(self.problem, start)
        if self._keeper:
            self._keeper.protect_inputs(self.inputs, start, self.composer.recipe)
            starts = as_front(self.problem, self._starts) if self._starts else None
            self._keeper.identify(self, self.composer, instance, self.inputs, starts)
        self.inputs.close()

    def _notify(self, event: Event) -> None:
        if self.trace:
            self.trace.hear(event, self, self.composer.parts)
        for listener in self._listeners:
            listener(event, self)

    def _finish(
        self, stopped_by: str, others: Sequence[Array] = (), first_score: Score | None = None
    ) -> Result:
        """Give the result: the best of what the search found, the starts and any ``others``.

        ``first_score`` is that of the first solution, if this process kept up the scores itself.
        """
        interrupted = stopped_by == "interrupt"
        found = self.solutions() if self._searching else []
        candidates = final_candidates(self.problem, found, [*self._starts, *others], interrupted)
        if self._searching:
            self._notify("end")

        def check_tracked_score(values: Array, exact: Score) -> None:
            if found and values is found[0] and first_score and not interrupted:
                self._checks.warn_of_drift(self.problem, self._best_score(), exact, first_score)

        self._checks.warn_of_held_findings()
        fields = judge(self.problem, candidates, hear=check_tracked_score)
        for observer in self.observers if self._searching else ():
            fields["measures"] |= observer.measures()
        working = self.problem if is_directed(self.search) else self.search
        return Result(
            **fields,
            **origin_of(self.composer, self.problem, self.inputs),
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
        whole = self.trace.export(self.composer.parts) if self.trace else {}
        for observer in self.observers:
            whole |= observer.trace()
        return whole or None
