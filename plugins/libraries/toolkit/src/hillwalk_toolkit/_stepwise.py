"""The base of constructions whose choices a search can bias."""

from __future__ import annotations

import abc

import numpy as np

from hillwalk import Array, Construction, compiled


class Stepwise(Construction):
    """A construction that makes one choice after another, so that a search can bias the choices.

    For each step, `offer` lists the options in three arrays. ``options`` says what each is,
    ``appeal`` how good it looks (at least 0), and ``features`` gives it a number from 0 to
    `feature_count` under which a search can remember it, or -1. By itself, it draws by appeal.
    """

    __public__ = "reserve feature_count steps offer take"

    @classmethod
    def abilities(cls) -> set[str]:
        return {"steps"}

    def reserve(self, most: int) -> None:
        """Make room for the most options that a step can have. Call it in `setup`."""
        self.options = np.zeros(most, np.int64)
        self.features = np.zeros(most, np.int64)
        self.appeal = np.ones(most)

    @abc.abstractmethod
    def feature_count(self) -> int:
        """Count the features. It is asked before `setup`."""

    @abc.abstractmethod
    @compiled
    def steps(self) -> int:
        """Count the steps, or the most that a solution can take."""

    @abc.abstractmethod
    @compiled
    def offer(self, values: Array, step: int) -> int:
        """List the options and count them; none means that it is complete. Step 0 begins anew."""

    @abc.abstractmethod
    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        """Add the option at an index of the list to the partial solution."""

    @compiled
    def build(self, values: Array) -> None:
        for step in range(self.steps()):
            count = self.offer(values, step)
            if count == 0:
                return
            self.take(values, step, self.rng.weighted(self.appeal, count))
