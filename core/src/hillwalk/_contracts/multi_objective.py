"""The contract of problems with several objectives."""

from __future__ import annotations

import abc
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import attrs
import numpy as np

from hillwalk._contracts.description import Description
from hillwalk._contracts.problem import Problem
from hillwalk._io.numbers import Numbers
from hillwalk._link.kernel import compiled
from hillwalk._parameters import parameter
from hillwalk._values.archive import Archive
from hillwalk._values.score import Array

_MOST_GENES = 2**25


class MultiObjective(Problem):
    """A problem whose answer is a front. Combine it with an encoding, and write `measure`.

    Searches see a weighted sum of the objectives, so every search runs on it. A search that wants
    a Pareto front varies ``weights``, and calls `offer` to put solutions into the archive of
    non-dominated ones, which becomes the result.

    A delta method must also leave in ``latest`` the objectives after the move; the encodings'
    default ones do.

    Attributes
    ----------
    latest
        The objectives of the solution or the move that was last priced.
    weights
        A weight for each objective, in units of its scale. After changing them, evaluate again.
    """

    __public__ = """
        balance front_size latest weights set_objectives measure weighted costs offer
        describe_front format_front read_solution
    """

    balance: float | None = parameter(
        None,
        "The first objective's weight for a search that finds one solution; equal if unset.",
        at_least=0,
        at_most=1,
    )
    front_size: int = parameter(
        2000, "The most solutions to keep; the most crowded go first.", at_least=2, at_most=10**6
    )

    def set_objectives(
        self,
        directions: Mapping[str, Literal["minimize", "maximize"]],
        kind: type = float,
        scales: Sequence[float] | None = None,
    ) -> None:
        """Declare the objectives. Call it while reading the instance, once the size is known.

        Parameters
        ----------
        directions
            Each objective's name, and whether it is minimized or maximized.
        kind
            The type of their values, int or float.
        scales
            About how far each objective ranges, where their units differ.
        """
        count = len(directions)
        blank = self.blank()
        self.objective_names = list(directions)
        self.signs = np.array([-1 if each == "maximize" else 1 for each in directions.values()])
        self.scales = np.array([scale or 1.0 for scale in scales or [1.0] * count], np.float64)
        first = 1 / count if self.balance is None else self.balance
        self.weights = np.array([first] + [(1 - first) / (count - 1)] * (count - 1))
        self.latest: Array = np.zeros(count, np.int64 if kind is int else np.float64)
        self.latest_costs = self.latest.copy()
        capacity = min(self.front_size, max(2, _MOST_GENES // max(1, len(blank))))
        self.archive = Archive(capacity, blank, self.latest)

    @abc.abstractmethod
    @compiled
    def measure(self, values: Array, objectives: Array) -> float:
        """Compute a solution's objectives, and return its violation.

        Parameters
        ----------
        values
            The solution.
        objectives
            The array to fill, in the order of `set_objectives`.
        """

    @compiled
    def evaluate(self, values: Array) -> Any:
        violation = self.measure(values, self.latest)
        return self.weighted(self.latest), violation

    @compiled(inline=True)
    def weighted(self, objectives: Array) -> float:
        """Return the weighted sum of ``objectives``, which is to be minimized."""
        total = 0.0
        for index in range(len(objectives)):
            total += (
                self.weights[index] * self.signs[index] * objectives[index] / self.scales[index]
            )
        return total

    @compiled(inline=True)
    def costs(self) -> Array:
        """Return ``latest`` with the maximized objectives negated. The array is reused."""
        for index in range(len(self.latest)):
            self.latest_costs[index] = self.signs[index] * self.latest[index]
        return self.latest_costs

    @compiled(inline=False)
    def offer(self, values: Array) -> bool:
        """Measure ``values`` into ``latest``, and return whether the archive takes it."""
        wanted = self.measure(values, self.latest) == 0 and self.archive.admits(self.costs())
        if wanted:
            self.archive.add(values, self.latest_costs)
        return wanted

    def describe_front(
        self, front: Sequence[tuple[Array, list[float]]], chosen: int
    ) -> Description:
        """Describe a front. The default is `describe_solution` of the chosen member.

        Unless a table here is editable, the outputs add a plain one with a row for each member.

        Parameters
        ----------
        front
            Each solution's values, with its objectives.
        chosen
            The index of the member whose objectives and solution the result gives.
        """
        one = self.describe_solution(front[chosen][0])
        return attrs.evolve(one, tables=[attrs.evolve(x, editable=False) for x in one.tables])

    def format_front(self, front: Sequence[tuple[Array, list[float]]], suffix: str) -> str:
        """Return the text of a front. By default each solution is a line of numbers.

        Parameters
        ----------
        front
            Each solution's values, with its objectives.
        suffix
            The suffix of the file to be written, which may choose the format.
        """
        rows = ([*self.export(values), *objectives] for values, objectives in front)
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def read_solution(self, path: Path) -> Any:
        """Read what `format_front` wrote, as ``{"front": [{"solution": ...}, ...]}``."""
        numbers = Numbers.from_file(path)
        front: list[dict[str, Any]] = []
        alone = numbers.remaining == self.size
        while numbers.remaining or not front:
            front.append({"solution": numbers.array(self.size, "a solution").tolist()})
            numbers.array(0 if alone else len(self.latest), "its objectives")
        return {"front": front}

    def why_no_plot(self) -> str | None:
        return None
