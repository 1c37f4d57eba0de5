"""A run whose search is done by workers, which it coordinates."""

from __future__ import annotations

import contextlib
import hashlib
import math
import pickle
import time
import warnings
from typing import Any

import attrs

from hillwalk import _jobs as jobs
from hillwalk._contracts.cooperation import Offer
from hillwalk._contracts.result import Result
from hillwalk._contracts.solution import exact_score
from hillwalk._errors import HillwalkWarning, InputError, PluginError
from hillwalk._instances import as_front
from hillwalk._jobs import Lost
from hillwalk._link.kernel import uncompiled
from hillwalk._parallel import worker
from hillwalk._parallel.worker import Answer, Report, Summary, Task
from hillwalk._recipes.compose import new_executor
from hillwalk._recipes.recipe import Recipe
from hillwalk._running.checks import only_valid
from hillwalk._running.composed import ComposedRun
from hillwalk._running.local import LocalRun
from hillwalk._slips.clashes import explaining_clashes
from hillwalk._values.random import Random
from hillwalk._values.score import Array

_EXCHANGES = 50
_LONGEST_PERIOD = 10.0
_POLL = 0.02
# How long a worker has to hand in its result: once told to stop, and once its time is up.
_GRACE = 0.4
_OVERTIME = 10.0
_OVERTIME_IF_COMPILING = 120.0


def execute(
    recipe: Recipe, instance: Any, start: Any, *arguments: Any, cluster: str | None = None
) -> Result:
    """Run in this process, unless the recipe wants several workers or there is a cluster."""
    table = recipe.table.get("parallel")
    if cluster is None and not (isinstance(table, dict) and table.get("workers", 1) != 1):
        return LocalRun(recipe, *arguments).execute(instance, start)
    run = TeamRun(recipe if table else recipe.with_options(settings={"parallel": {}}), *arguments)
    run.cluster = cluster
    return run.execute(instance, start)


@attrs.define
class _Member:
    """What the coordinator knows of a worker. It keeps this when the worker is lost.

    ``offer`` is an offer that still waits for its answer. ``overdue`` is the moment, on the
    monotonic clock, at which the worker's time is up.
    """

    number: int
    working: bool = True
    report: Report | None = None
    solutions: list[Array] = attrs.field(factory=list)
    offer: Offer | None = None
    summary: Summary | None = None
    overdue: float = math.inf


class TeamRun(ComposedRun):
    """Coordinates the workers: starts them, passes solutions on, and gathers their results."""

    cluster: str | None = None
    _members: dict[str, _Member]
    # What the scheme made of the workers' results, if that is better than each of them.
    _combined: Offer | None = None

    @property
    def seconds(self) -> float:
        return max((each.seconds for each in self._reports()), default=self._timer.seconds())

    @property
    def iterations(self) -> int:
        return sum(each.iterations for each in self._reports())

    @property
    def evaluations(self) -> int:
        return sum(each.evaluations for each in self._reports())

    @property
    def spent(self) -> float | None:
        return min((each.spent for each in self._reports() if each.spent is not None), default=None)

    @property
    def bound(self) -> float | None:
        bounds = (each.bound for each in self._reports() if each.bound is not None)
        return max(bounds, key=self.problem.signed, default=None)

    @property
    def front_size(self) -> int:
        return max(len(each.solutions) for each in self._members.values()) - 1

    def best(self) -> Array:
        return self.solutions()[0].copy()

    def solutions(self) -> list[Array]:
        found = [values for member in self._ranked() for values in member.solutions]
        return [self._combined.values, *found] if self._combined else found

    def change(self, **change: Any) -> None:
        raise InputError("an instance cannot be changed while several workers search it")

    def pause_at(self, iteration: int) -> None:
        """Do nothing: the coordinator has no slices of its own."""

    def _reports(self) -> list[Report]:
        return [each.report for each in self._members.values() if each.report]

    def _ranked(self) -> list[_Member]:
        """List the workers that have a solution for the instance as it now is, the best first."""
        scores = {
            name: each.report.score
            for name, each in self._members.items()
            if each.report and each.report.changes == self._changes_made
        }
        return [self._members[name] for name in sorted(scores, key=scores.__getitem__)]

    def _best_score(self) -> Any:
        report = self._combined or self._ranked()[0].report
        return report and report.score

    def execute(self, instance: Any, start: Any) -> Result:
        self._members = {}
        self._losses: list[Lost] = []
        self._changes_made = 0
        self._compiling = False
        self._stop_by = math.inf
        began = time.perf_counter()
        with self._timer.running(), explaining_clashes(self.composer.parts):
            self._compose(instance, start)
            try:
                self._checks.try_new_code(self.problem, self.seed)
                task = self._task()
                self._checks.warn_of_clashes()
                scheme = self.cooperation
                self._executor = new_executor(scheme.workers, self.cluster, scheme.executor)
                with contextlib.closing(self._executor):
                    self._launch(task)
                    self._coordinate()
                if not (self._searching or self._timer.interrupted):
                    kind = InputError if all(each.unfit for each in self._losses) else PluginError
                    raise kind("; ".join(each.reason for each in self._losses))
                self._combine()
                result = self._conclude()
            except KeyboardInterrupt:
                with uncompiled():
                    result = self._conclude()
        earlier = self._keeper.saved.seconds if self._keeper and self._keeper.saved else 0.0
        outside = time.perf_counter() - began + earlier - result.seconds
        return attrs.evolve(result, compile_seconds=max(0.0, outside))

    def _task(self) -> Task:
        """Set up the parts that run in the coordinator, and describe the workers' task."""
        problem = jobs.packed(self.problem)
        saved = self._keeper.saved if self._keeper else None
        start = as_front(self.problem, self._starts) if self._starts else None
        self._starts = only_valid(self.problem, self._starts)
        table = {
            key: value for key, value in self.composer.recipe.table.items() if key != "parallel"
        }
        pairs = zip(self.composer.recipe.observers(), self.observers, strict=True)
        table["observers"] = [spec for spec, observer in pairs if not observer.oversees]
        for observer in [each for each in self.observers if not each.oversees]:
            self._listeners.remove(observer)
            self.observers.remove(observer)
        self.problem.rng = self.cooperation.rng = Random(self.seed)
        for part in (self.problem, self.cooperation, *self.observers):
            with self.composer.blame(self.composer.parts[part][0]):
                part.setup()
        return Task(
            attrs.evolve(self.composer.recipe, table=table),
            problem,
            saved.best if saved and saved.best else start,
            self.composer.check,
            self._timer.seconds() + (saved.seconds if saved else 0.0),
            saved.iterations if saved else 0,
            *self._pace(),
            self.cooperation.common_start,
        )

    def _pace(self) -> tuple[int | None, float]:
        """Return the iterations between exchanges, if that is known, and the seconds if not."""
        interval = self.cooperation.interval
        limit = self.search.termination.iteration_limit()
        if self.cooperation.lacking("exchange"):
            return None, math.inf
        if interval is None and limit is not None:
            interval = max(1, limit // _EXCHANGES)
        return interval, min(self._timer.deadline / _EXCHANGES, _LONGEST_PERIOD)

    def _launch(self, task: Task) -> None:
        """Start the workers, and send each the task with a seed of its own."""
        names = list(iter(self._executor.start, None))
        if len(names) < (self.cooperation.workers or 1):
            wanted = self.cooperation.workers or 1
            raise InputError(f"the cluster has room for {len(names)} workers, not for {wanted}")
        self.composer.resolved["parallel"]["workers"] = len(names)
        self.cooperation.join(len(names))
        # Without a time limit, all workers exchange at the same iterations and in a fixed order.
        # That makes the run repeatable.
        is_repeatable = task.interval is not None and self._timer.deadline == math.inf
        self._in_step = is_repeatable or self.cooperation.in_step
        self._starting = task.common_start
        task = task._replace(iterations=task.iterations // len(names))
        for number, name in enumerate(names):
            self._members[name] = _Member(number)
            seed = _seed_of(self.seed, number)
            jobs.assign(self._executor, name, self.composer.versions(), worker.search, task, seed)
        exact_score(self.problem, self.problem.blank())  # load now what an interrupt will need
        self._timer.preparing = False

    def _coordinate(self) -> None:
        """Handle the workers' messages until all have ended, or have had their time to."""
        best = None
        while any(each.working for each in self._members.values()):
            if self._timer.interrupted:
                self._stop_all()
            if time.monotonic() > self._stop_by:
                return
            if received := jobs.next_message(self._executor, _POLL):
                self._hear(self._members[received[0]], received[1])
            else:
                self._drop_overdue()
            self._answer()
            if self._searching and not (received and isinstance(received[1], Offer)):
                if best != (best := self._best_score()):
                    self._notify("best")
                self._notify("slice")
                if self._keeper:
                    self._keeper.write(self, only_if_due=True)

    def _hear(self, member: _Member, message: Any) -> None:
        if isinstance(message, Offer):
            member.offer = message
        elif isinstance(message, Report):
            self._note(member, message)
        elif isinstance(message, Lost):
            self._lose(member, message)
        elif isinstance(message, jobs.Ended):
            self._end(member, message.outcome)
        elif not self._compiling:
            self._compiling = True
            self._timer.compiling()

    def _note(self, member: _Member, report: Report) -> None:
        """Take a worker's report, and make the scheduled changes that it has made."""
        member.report = report
        member.solutions = report.solutions or member.solutions
        member.overdue = time.monotonic() + self._timer.deadline - report.seconds
        while self._changes_made < report.changes:
            self.problem.advance_schedule()
            self._changes_made += 1
            self._starts = []
        if not self._searching:
            self._searching = True
            self._notify("start")
            for loss in self._losses:
                _warn(loss)

    def _end(self, member: _Member, outcome: Any) -> None:
        if isinstance(outcome, Exception):
            raise outcome
        self._note(member, outcome.report)
        if outcome.stopped_by == "interrupt" and self._stop_by == math.inf:
            self._lose(member, Lost(f"worker {member.number + 1} was interrupted"))
            return
        member.working = False
        member.summary = outcome
        if outcome.stopped_by in ("target", "optimal"):
            self._stop_all()

    def _lose(self, member: _Member, loss: Lost) -> None:
        if member.working:
            member.working = False
            member.offer = None
            self._losses.append(loss)
            if self._searching:
                _warn(loss)

    def _drop_overdue(self) -> None:
        overtime = _OVERTIME_IF_COMPILING if self._compiling else _OVERTIME
        for name, member in self._members.items():
            if time.monotonic() > member.overdue + overtime:
                self._lose(member, Lost(f"the worker {name} does not answer"))

    def _answer(self) -> None:
        """Answer the waiting offers. Workers that go in step wait until all have offered."""
        asking = {name: each for name, each in self._members.items() if each.offer}
        working = sum(each.working for each in self._members.values())
        if not asking or ((self._in_step or self._starting) and len(asking) < working):
            return
        offers = {each.number: each.offer for each in asking.values() if each.offer}
        first = min(offers.values(), key=lambda offer: offer.score) if self._starting else None
        for number, offer in () if first else offers.items():
            self.cooperation.hear(number, offer)
        for name, member in asking.items():
            offer = first or self.cooperation.answer(member.number)
            territory = None if first else self.cooperation.territory(member.number)
            self._executor.send(name, pickle.dumps(offer and Answer(offer, territory)))
            member.offer = None
        self._starting = False

    def _stop_all(self) -> None:
        if self._stop_by == math.inf:
            self._stop_by = time.monotonic() + _GRACE
            for name in self._members:
                self._executor.send(name, pickle.dumps(worker.STOP))

    def _combine(self) -> None:
        """Let the scheme put the workers' last solutions together."""
        if self.cooperation.lacking("conclusion") or self._timer.interrupted:
            return
        for member in self._ranked():
            assert member.report is not None
            self.cooperation.hear(member.number, Offer(member.solutions[0], member.report.score))
        offer = self.cooperation.conclude()
        if offer is not None and offer.score < self._best_score():
            self._combined = offer
            self._notify("best")

    def _conclude(self) -> Result:
        everyone = (*self._ranked(), *self._members.values())
        summaries = [each.summary for each in everyone if each.summary]
        reasons = [each.stopped_by for each in summaries if each.stopped_by != "interrupt"]
        if self._keeper and self._searching:
            self._keeper.write(self)
        result = self._finish(
            "interrupt" if self._timer.interrupted else [*reasons, "workers lost"][0]
        )
        return attrs.evolve(
            result,
            compiled=any(each.compiled for each in summaries),
            measures=(summaries[0].measures if summaries else {}) | result.measures,
            trace=_joined(result.trace, summaries[0].trace if summaries else None),
        )


def _joined(team: Any, leader: Any) -> Any:
    """Return the best worker's trace, with the whole team's history of best objectives."""
    return leader | {"best": team["best"]} if team and leader else team or leader


def _seed_of(seed: int, number: int) -> int:
    """Derive a worker's seed.

    The first worker searches as a single one would. The others get seeds that no user would
    pick, so that the runs of two seeds share no worker.
    """
    return int(hashlib.sha256(f"{seed} {number}".encode()).hexdigest()[:15], 16) if number else seed


def _warn(loss: Lost) -> None:
    warnings.warn(f"{loss.reason}; the run goes on without it", HillwalkWarning, stacklevel=2)
