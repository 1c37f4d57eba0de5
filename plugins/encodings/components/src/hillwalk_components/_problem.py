"""The base of problems that can score components."""

from __future__ import annotations

import abc
from typing import Any

import numpy as np

from hillwalk import Array, Problem, compiled


class Components(Problem):
    """A problem whose solutions are assembled from components, which it numbers from 0.

    `additions`, `replacements` and `members` each write a list of components to the array
    ``listed``, write their scores to ``scores``, and return the length of the list. A score is at
    least 0, and higher is better. A list must depend on the solution alone, and not on the order of
    the changes that led to it.

    `clear`, `add` and `remove` keep the problem's caches consistent with the vector that they are
    given, which may be a partial solution.
    """

    __public__ = """
        reserve component_count most_additions clear additions replacements members add remove
        trim conclude
    """

    def reserve(self, longest_list: int) -> None:
        """Allocate ``listed`` and ``scores`` with ``longest_list`` entries. Call it in `setup`."""
        self.listed = np.zeros(longest_list, np.int64)
        self.scores = np.zeros(longest_list)

    @abc.abstractmethod
    def component_count(self) -> int:
        """Return the number of different components that `additions` can list."""

    @compiled
    def most_additions(self) -> int:
        """Return an upper bound on the number of additions that building a solution takes."""
        return self.size

    @abc.abstractmethod
    @compiled
    def clear(self, values: Array) -> None:
        """Make ``values`` the empty solution, which has no components."""

    @abc.abstractmethod
    @compiled
    def additions(self, values: Array, focused: bool) -> int:
        """List the components that can be added, and return their number.

        The list is empty once the solution is complete.

        Parameters
        ----------
        values
            The partial solution.
        focused
            Whether to list only the components that meet the most urgent need. In a cover, for
            example, those are the columns of the uncovered row that has the fewest.
        """

    @compiled
    def replacements(self, values: Array) -> int:
        """List the components that can fill a removal's gap in ``values``; return their number.

        By default these are all the additions.
        """
        return self.additions(values, False)

    @abc.abstractmethod
    @compiled
    def members(self, values: Array) -> int:
        """List the components that can be removed from ``values``, and return their number.

        A score says how valuable the component is to the solution. Moves remove low scores first.
        """

    @abc.abstractmethod
    @compiled
    def add(self, values: Array, component: int) -> None:
        """Add a component.

        Parameters
        ----------
        values
            The partial solution, which is changed in place.
        component
            One of the additions or replacements that were listed last.
        """

    @abc.abstractmethod
    @compiled
    def remove(self, values: Array, component: int) -> None:
        """Remove a component. The rest of the last list of members must stay valid.

        Parameters
        ----------
        values
            The solution, which is changed in place.
        component
            One of the members that were listed last.
        """

    @compiled
    def trim(self, values: Array) -> None:
        """Remove redundant components from the complete solution ``values``. By default, none."""

    @compiled
    def conclude(self, values: Array) -> Any:
        """Price a move that has removed components from ``values`` and completed it again.

        By default this rebuilds the caches and evaluates the whole solution. Override it to take
        the result from the caches.

        Returns
        -------
        number, tuple or Score
            The `Score` of the solution, or else the move's change in the objective, or the pair of
            changes (objective, violation).
        """
        self.track(values)
        return self.score(values)
