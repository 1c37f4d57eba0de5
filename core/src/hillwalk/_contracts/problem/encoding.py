"""What an encoding supplies, so that the problems built on it need not."""

from __future__ import annotations

import abc
from collections.abc import Callable, Mapping
from typing import Any

from hillwalk._contracts.problem.base import ProblemBase
from hillwalk._values.score import Array


class Encoding(ProblemBase):
    """Encoding: say what the vector holds, and which parts suit it.

    An encoding such as ``Permutation`` defines all of these. A problem overrides `export` and
    `parse` together, to show solutions in its users' terms. ``parse(export(values))`` must be the
    same solution.
    """

    __public__ = """
        blank export parse validate defaults default_search default_start functions_to_try
    """

    @abc.abstractmethod
    def blank(self) -> Array:
        """Return a new, valid solution. It is the first in the order of `successor`."""

    def export(self, values: Array) -> Any:
        """Return the solution ``values`` as users see it, in JSON's types."""
        return values.tolist()

    @abc.abstractmethod
    def parse(self, solution: Any, partial: bool = False) -> Array:
        """Turn a solution as users see it into a vector.

        Raise InputError, naming the item at fault, if the solution is not valid.

        Parameters
        ----------
        solution
            A solution in the form that `export` returns.
        partial
            Whether it may lack items. It then comes back as a shorter vector, for a construction
            to complete.
        """

    def validate(self, values: Array) -> None:
        """Raise InputError if ``values``, which some part has made, is not a valid solution."""
        self.parse(self.export(values))

    def defaults(self) -> dict[str, Any]:
        """Name the parts for the slots that a recipe leaves out, by a slot's name or its hook."""
        return {}

    def default_search(self, seconds: float) -> Any:
        """Return the search for a recipe that has none, as a name or a table.

        ``seconds`` is the run's time limit, or infinity if there is none.
        """
        return None

    def default_start(self) -> Any:
        """Return the solution to begin from if the user gives none, in the form of `export`.

        That suits an instance which holds an earlier plan. With None, the construction makes one.
        """
        return None

    def functions_to_try(self) -> Mapping[Callable[..., Any], Any] | None:
        """Name the author's functions that compiled code calls, if all the rest is generated.

        By default every subclass that an author writes gets a trial. An encoding that checks its
        data and generates its compiled code returns a dict instead. There is then a trial only for
        the functions in it, or for a subclass that has compiled methods. Each function is mapped to
        plain data, such as the shapes of its arguments, and a change to that repeats the trial.
        """
        return None
