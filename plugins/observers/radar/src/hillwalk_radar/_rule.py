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
    """A test on what the radar has observed, used as a rule's cause or as its outcome."""

    __public__ = "holds"

    hook = "condition"

    @abc.abstractmethod
    def holds(self, screen: Screen, since: int) -> bool:
        """Say whether the condition holds at the latest look.

        Parameters
        ----------
        screen
            What the radar has observed.
        since
            The number of the look at which the rule was last triggered or last saw its outcome.
        """


class Action(Operator):
    """Do nothing.

    This is also the base class of actions, whose `act` changes the run.
    """

    __public__ = "start act"

    hook = "action"

    def start(self, run: Run) -> None:
        """Prepare for ``run``, which begins or resumes. Raise InputError if it does not fit."""

    def act(self, run: Run) -> None:
        """Change ``run``, between two iterations."""


class Rule(Part):
    """When a cause holds, take an action, and wait for the expected outcome.

    A look is one observation of the search by the radar. An execution of the rule scores exp(-d /
    decay) if the outcome holds d looks later, and 0 if it never does. At each look while it waits,
    the rule acts again with probability 1 - exp(-d / decay). The rule's score is the mean over its
    executions. Some executions are drawn as controls, which wait without acting. The rule helps
    only if it scores higher than the controls do.
    """

    hook = "rule"

    name: str | None = parameter(None, "Its name in the result; by default its number.")
    cause: Condition = slot("condition", "The condition that triggers the rule.")
    action: Action = slot("action", "What the rule does when it is triggered.")
    outcome: Condition = slot("condition", "The condition that the action should bring about.")
    control: float = parameter(
        0.2, "The share of executions that are controls.", at_least=0, at_most=1
    )
    decay: float = parameter(
        30.0, "The number of looks over which the score falls by a factor of e.", above=0
    )

    def setup(self) -> None:
        self.counts = [0, 0]
        self.totals = [0.0, 0.0]
        self.squares = [0.0, 0.0]
        self.since = 0
        self.is_waiting = False
        self.arm = _APPLIED

    def follow(self, screen: Screen, rng: Random) -> bool:
        """Hear a look, and say whether to act on it."""
        if self.is_waiting:
            self.settle(screen)
            again = self.is_waiting and rng.uniform() >= self._score(screen)
            return again and self.arm == _APPLIED
        if not self.cause.holds(screen, self.since):
            return False
        self.arm = _CONTROL if rng.uniform() < self.control else _APPLIED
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
