"""One worker's share of a team's search."""

from __future__ import annotations

import math
import pickle
import time
from typing import Any, NamedTuple

from hillwalk._contracts.cooperation import Offer
from hillwalk._contracts.run import Event, Run
from hillwalk._jobs import Line
from hillwalk._recipes.recipe import Recipe
from hillwalk._running.local import LocalRun
from hillwalk._values.score import Array, Score

STOP = "stop"
COMPILING = "compiling"
_SHORTEST_INTERVAL = 0.1
_INTERVAL_PER_REPORT = 50


class Task(NamedTuple):
    """What every worker is given.

    ``problem`` is pickled with its instance read. ``seconds`` and ``iterations`` are already spent.
    Exchanges are ``interval`` iterations apart, or if that is None, ``period`` seconds.
    """

    recipe: Recipe
    problem: bytes
    start: Any
    check: bool
    seconds: float
    iterations: int
    interval: int | None
    period: float
    common_start: bool


class Report(NamedTuple):
    """A worker's progress. ``solutions`` is None if they are as in its last report."""

    score: Score
    solutions: list[Array] | None
    changes: int
    iterations: int
    evaluations: int
    seconds: float
    spent: float | None
    bound: float | None


class Answer(NamedTuple):
    """A solution for a worker to go on from, and perhaps the part of it that is the worker's."""

    offer: Offer
    territory: Array | None


class Summary(NamedTuple):
    """How a worker ended."""

    report: Report
    stopped_by: str
    compiled: bool
    measures: dict[str, float]
    trace: dict[str, Any] | None


def search(line: Line, task: Task, seed: int) -> Summary:
    """Do a worker's job: run the task's recipe, and sum up how that ended."""
    run = _WorkerRun(line, task, seed)
    result = run.execute(pickle.loads(task.problem), task.start)
    report = run.report()._replace(solutions=result._members)
    if not run.problem.noisy and result.front is None:  # a start, or polishing, may be better
        report = report._replace(
            score=Score(result.violation, run.problem.signed(result.objective))
        )
    return Summary(report, result.stopped_by, result.compiled, result.measures, result.trace)


class _WorkerRun(LocalRun):
    """An ordinary run, which reports to the coordinator and trades solutions between slices."""

    _looks_for_slips = False  # the coordinator has done that for all

    def __init__(self, line: Line, task: Task, seed: int) -> None:
        super().__init__(task.recipe, seed, [self._hear], None, task.check)
        self._timer.add(task.seconds)
        self._line = line
        self._task = task
        self._changes_made = 0
        self._changed = True
        self._report_due = 0.0
        self._exchange_at: float = math.inf  # an iteration
        self._exchange_due = task.seconds + task.period

    def report(self) -> Report:
        solutions = self.solutions() if self._changed else None
        self._changed = False
        counts = (self._changes_made, self.iterations, self.evaluations, self.seconds, self.spent)
        return Report(self._best_score(), solutions, *counts, self.bound)

    def _prepare(self) -> None:
        super()._prepare()
        self.search.iterations = self.search.improved_at = self._task.iterations

    def _hear(self, event: Event, run: Run) -> None:
        self._changes_made += event == "change"
        self._changed |= event in ("best", "change") or self.problem.noisy
        if event == "compile":
            self._line.send(COMPILING)
        if event not in ("start", "slice"):
            return
        if time.monotonic() >= self._report_due:
            self._send_report()
        if self._task.common_start if event == "start" else self.iterations >= self._exchange_at:
            self._exchange()
        while not (self._line.inbox.empty() or self._timer.interrupted):
            self._obey(self._line.receive())
        self._plan_exchange()

    def _send_report(self) -> None:
        began = time.monotonic()
        self._line.send(self.report())
        ended = time.monotonic()
        self._report_due = ended + max(_SHORTEST_INTERVAL, _INTERVAL_PER_REPORT * (ended - began))

    def _plan_exchange(self) -> None:
        """Ask for a pause at the end of an iteration, when no step is half done."""
        if self._exchange_at == math.inf and (
            self._task.interval or self.seconds >= self._exchange_due
        ):
            self._exchange_at = self.iterations + (self._task.interval or 1)
        if self._exchange_at < math.inf:
            self.pause_at(int(self._exchange_at))

    def _exchange(self) -> None:
        self._line.send(Offer(*self.search.emigrant()))
        self._obey(self._line.receive())
        self._exchange_at = math.inf
        self._exchange_due = self.seconds + self._task.period

    def _obey(self, message: Any) -> None:
        if isinstance(message, Answer):
            self.search.take_territory(*message.offer, message.territory)
            self._changed = True
        elif message == STOP:
            self.stop()
