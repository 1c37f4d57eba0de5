"""The terminations ``limits``, ``any`` and ``all``."""

from __future__ import annotations

import math
from typing import Any, ClassVar, Literal

from hillwalk._contracts.multi_objective import MultiObjective
from hillwalk._contracts.termination import UNKNOWN, Allowance, Termination
from hillwalk._errors import InputError
from hillwalk._link.kernel import compiled
from hillwalk._parameters import LARGEST_COUNT, parameter, slot
from hillwalk._values.score import better

NEVER = LARGEST_COUNT


class Limits(Termination):
    """Stop as soon as any of the given limits is reached.

    Schedules, such as cooling, follow the share of the budget that is spent. That share is measured
    in iterations if they are limited, otherwise in evaluations, and otherwise in time. A run that
    is limited only by counts is therefore exactly reproducible.
    """

    seconds: float | None = parameter(
        None, "The time limit, excluding compilation.", at_least=0, tune=False
    )
    iterations: int | None = parameter(None, "The maximum number of iterations.", at_least=0)
    evaluations: int | None = parameter(
        None, "The maximum number of solutions and moves to evaluate.", at_least=0
    )
    target: float | None = parameter(
        None, "Stop at a feasible solution whose objective is at least this good.", tune=False
    )
    stagnation: int | None = parameter(
        None, "Stop after this many iterations in a row without a new best solution.", at_least=1
    )

    per: Literal["run", "item", "pair"] = parameter(
        "run",
        "What iterations, evaluations and stagnation are multiplied by. "
        "run: 1. item: the problem's size. pair: the square of its size.",
        tune=False,
    )

    def _count(self, given: int | None) -> int:
        factor = self.problem.size ** ("run", "item", "pair").index(self.per)
        return NEVER if given is None else int(min(given * factor, NEVER))

    def check(self) -> None:
        if self.target is not None and isinstance(self.problem, MultiObjective):
            raise InputError("a target is one number, and this problem has several objectives")

    def setup(self) -> None:
        self.most_seconds, self.most_evaluations, target = self.allowance()
        self.most_iterations = self._count(self.iterations)
        self.most_stagnation = self._count(self.stagnation)
        self.goal = self.solution.goal(target)

    def allowance(self) -> Allowance:
        return Allowance(
            math.inf if self.seconds is None else float(self.seconds),
            self._count(self.evaluations),
            -math.inf if self.target is None else self.problem.signed(self.target),
        )

    def iteration_limit(self) -> int | None:
        return None if self.iterations is None else self._count(self.iterations)

    @compiled
    def done(self, search: Any) -> bool:
        return bool(
            self.done_otherwise(search)
            or search.evaluations() >= self.most_evaluations
            or search.clock.seconds >= search.start_time + self.most_seconds
            or not better(self.goal, search.best_score)
        )

    @compiled
    def done_otherwise(self, search: Any) -> bool:
        stalled = search.iterations - search.improved_at >= self.most_stagnation
        return bool(stalled | (search.iterations >= self.most_iterations))

    @compiled
    def spent(self, search: Any) -> float:
        if self.most_iterations < NEVER:
            return float(search.iterations / max(self.most_iterations, 1))
        if self.most_evaluations < NEVER:
            return float(search.evaluations() / max(self.most_evaluations, 1))
        if self.most_seconds < math.inf:
            return float(search.seconds() / max(self.most_seconds, 1e-9))
        return UNKNOWN

    def reason(self, search: Any) -> str:
        met = {
            "target": not better(self.goal, search.best_score),
            "iterations": search.iterations >= self.most_iterations,
            "evaluations": search.evaluations() >= self.most_evaluations,
            "time": search.seconds() >= self.most_seconds,
        }
        return next((name for name, reached in met.items() if reached), "stagnation")


class _Combination(Termination):
    """The base of ``any`` and ``all``. ``every`` says whether all terminations must be met.

    They are held as the first (``head``) and a combination of the rest (``tail``), so that each
    keeps its own type in compiled code.
    """

    every: ClassVar[bool]
    of: list[Termination] = slot("termination", "The terminations to combine.", many=True)

    def setup(self) -> None:
        self.head = self.tail = self.of[0]
        if len(self.of) > 1:
            self.tail = type(self)(of=self.of[1:])  # type: ignore[call-arg]
            self.tail.setup()

    @compiled
    def done(self, search: Any) -> bool:
        if self.every:
            return self.head.done(search) and self.tail.done(search)
        return self.head.done(search) or self.tail.done(search)

    @compiled
    def spent(self, search: Any) -> float:
        head = self.head.spent(search)
        tail = self.tail.spent(search)
        # A negative share is unknown, and `max` then gives the other one.
        return min(head, tail) if self.every and min(head, tail) >= 0.0 else max(head, tail)

    def reason(self, search: Any) -> str:
        reasons = [part.reason(search) for part in self.of if part.done(search)]
        return " and ".join(reasons) if self.every else reasons[0]


class AnyOf(_Combination):
    """Stop when any of several terminations is met.

    A list of terminations in a recipe is short for this part.
    """

    every = False

    def iteration_limit(self) -> int | None:
        limits = (part.iteration_limit() for part in self.of)
        return min((limit for limit in limits if limit is not None), default=None)

    def allowance(self) -> Allowance:
        seconds, evaluations, targets = zip(*(part.allowance() for part in self.of), strict=True)
        return Allowance(min(seconds), min(evaluations), max(targets))


class AllOf(_Combination):
    """Stop when all of several terminations are met."""

    every = True

    def allowance(self) -> Allowance:
        seconds, evaluations, targets = zip(*(part.allowance() for part in self.of), strict=True)
        return Allowance(max(seconds), max(evaluations), min(targets))
