"""A rule: a cause, an action and the outcome that the action should bring."""

from __future__ import annotations

import abc
import math
from typing import Any

from hillwalk import Operator, Part, Random, Run, parameter, slot
from hillwalk_radar._screen import Screen

_CONTROL = 0
_APPLIED = 1


class Condition(Part):
    """Something that the radar can tell."""

    __public__ = "holds"

    hook = "condition"

    @abc.abstractmethod
    def holds(self, screen: Screen, since: int) -> bool:
        """Judge the latest look. ``since`` is the look at which the rule last began or ended."""


class Action(Operator):
    """Do nothing. A subclass changes the run."""

    __public__ = "start act"

    hook = "action"

    def start(self, run: Run) -> None:
        """Hear that the run begins or resumes. Raise InputError if the action does not fit it."""

    def act(self, run: Run) -> None:
        """Change the run, between two iterations."""


class Rule(Part):
    """When the cause holds, act, and wait for the outcome.

    An outcome that comes d looks later scores exp(-d / decay), and one that never comes 0. While
    it waits, the rule acts again with a chance of 1 less that score. The rule's own score is the
    mean over its executions. Some are drawn as controls, which wait without acting: the rule helps
    only if it scores higher than they do.
    """

    hook = "rule"

    name: str | None = parameter(None, "Its name in the result; by default its number.")
    cause: Condition = slot("condition", "Sets the rule off.")
    action: Action = slot("action", "What it does.")
    outcome: Condition = slot("condition", "What should follow.")
    control: float = parameter(
        0.2, "The share of executions that are controls.", at_least=0, at_most=1
    )
    decay: float = parameter(30.0, "The looks in which the score falls by 1/e.", above=0)

    def setup(self) -> None:
        self.counts = [0, 0]
        self.totals = [0.0, 0.0]
        self.squares = [0.0, 0.0]
        self.since = 0
        self.is_waiting = False
        self.arm = _APPLIED

    def follow(self, screen: Screen, dice: Random) -> bool:
        """Hear a look, and say whether to act on it."""
        if self.is_waiting:
            self.settle(screen)
            again = self.is_waiting and dice.uniform() >= self._score(screen)
            return again and self.arm == _APPLIED
        if not self.cause.holds(screen, self.since):
            return False
        self.arm = _CONTROL if dice.uniform() < self.control else _APPLIED
        self.counts[self.arm] += 1
        self.since = screen.look
        self.is_waiting = True
        return self.arm == _APPLIED

    def settle(self, screen: Screen) -> None:
        """Score the execution that is waiting, if its outcome has come."""
        if self.is_waiting and self.outcome.holds(screen, self.since):
            self.totals[self.arm] += self._score(screen)
            self.squares[self.arm] += self._score(screen) ** 2
            self.since = screen.look
            self.is_waiting = False

    def _score(self, screen: Screen) -> float:
        return math.exp((self.since - screen.look) / self.decay)

    def scores(self) -> dict[str, Any]:
        """Give the count, the mean score and its standard error, when applied and as a control."""
        return {"applied": self._arm(_APPLIED), "control": self._arm(_CONTROL)}

    def _arm(self, arm: int) -> dict[str, Any]:
        count = self.counts[arm]
        mean = self.totals[arm] / max(count, 1)
        variance = max(self.squares[arm] - count * mean**2, 0.0) / max(count - 1, 1)
        error = math.sqrt(variance / count) if count > 1 else None
        return {"executions": count, "score": mean if count else None, "error": error}
