"""The base of problems that can score components."""

from __future__ import annotations

import abc
from typing import Any

import numpy as np

from hillwalk import Array, Problem, compiled


class Components(Problem):
    """A problem whose solutions are put together from components, which it numbers from 0.

    Three methods list components in ``listed``, with their scores in ``scores``, and give the
    count. A score is at least 0, and higher is better. A list must follow from the solution alone,
    not from the way to it. `clear`, `add` and `remove` keep the problem's caches in line with the
    vector that they are given, which may be unfinished between them.
    """

    __public__ = """
        reserve component_count most_additions clear additions replacements members add remove
        trim conclude
    """

    def reserve(self, longest_list: int) -> None:
        """Make room for the lists. Call it in `setup`."""
        self.listed = np.zeros(longest_list, np.int64)
        self.scores = np.zeros(longest_list)

    @abc.abstractmethod
    def component_count(self) -> int:
        """Count the components that `additions` can list."""

    @compiled
    def most_additions(self) -> int:
        """Give the most components that building a solution takes."""
        return self.size

    @abc.abstractmethod
    @compiled
    def clear(self, values: Array) -> None:
        """Begin a solution with no component."""

    @abc.abstractmethod
    @compiled
    def additions(self, values: Array, focused: bool) -> int:
        """List what can be added, which is nothing once the solution is complete.

        If ``focused``, list only what meets the most pressing need.
        """

    @compiled
    def replacements(self, values: Array) -> int:
        """List what can fill the gap of a removal, if that differs from the additions."""
        return self.additions(values, False)

    @abc.abstractmethod
    @compiled
    def members(self, values: Array) -> int:
        """List what can be removed. A score says how well the component earns its place."""

    @abc.abstractmethod
    @compiled
    def add(self, values: Array, component: int) -> None:
        """Add one of the additions or replacements last listed."""

    @abc.abstractmethod
    @compiled
    def remove(self, values: Array, component: int) -> None:
        """Remove a member. The rest of the list of members must stay valid."""

    @compiled
    def trim(self, values: Array) -> None:
        """Remove from a complete solution what it does not need."""

    @compiled
    def conclude(self, values: Array) -> Any:
        """Hear that the solution is complete again. Give its score or a delta, as moves do."""
        self.track(values)
        return self.score(values)
