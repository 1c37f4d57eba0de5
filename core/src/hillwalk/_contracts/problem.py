"""The contract of the encoding hook."""

from __future__ import annotations

import abc
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk._contracts.part import Part
from hillwalk._errors import InputError, PluginError
from hillwalk._io.numbers import Numbers
from hillwalk._link.kernel import compiled
from hillwalk._values.random import Random
from hillwalk._values.score import Array, Score, copy_values, unpack


class Problem(Part):
    """A problem, and once it has read a file, an instance of it.

    A solution is one vector, called ``values``. Subclass an encoding such as ``Permutation``, which
    says what the vector holds, and write `read` and `evaluate`. Keep the instance's data as `read`
    leaves it, and make caches in `setup`.
    """

    __public__ = """
        optional size rng maximize noisy penalty encodes_all example trial_parameters
        trial_evaluations read load generate blank working_values defaults default_search
        evaluate track copy_changes undo_changes corrected score scored signed distance
        named_distances align successor draw_scenario sample report alter next_change
        advance_schedule repair reference bound confirms measures polish export parse validate
        format_solution read_solution explain plot why_no_plot
    """

    hook = "encoding"
    optional: ClassVar[Mapping[str, str]] = {
        "in-memory data": "load",
        "generator": "generate",
        "plot": "plot",
        "enumeration": "successor",
        "scenarios": "report",
        "change": "alter",
    }

    size: int
    """The number of things to decide. `read` and `load` set it."""

    rng: Random
    """The run's random numbers, for noise. It is set before `setup`."""

    maximize: bool = False

    noisy: bool = False
    """Whether scores are only estimates. The result is then the search's last choice, not its
    luckiest score."""

    penalty: float = math.inf
    """What a unit of violation costs in an acceptance rule. If infinite, it is never traded."""

    encodes_all: ClassVar[bool] = True
    """Whether every solution has a vector. If a decoder builds only some, the best of all vectors
    is not called optimal."""

    example: ClassVar[Path | None] = None
    """A small instance that ships with the plugin."""

    trial_parameters: ClassVar[Mapping[str, Any]] = {}
    """Parameters for ``check-plugin`` to use, where the defaults are too slow in plain Python."""

    trial_evaluations: ClassVar[int] = 300
    """The budget of each of its runs. Lower it if an evaluation is slow in plain Python."""

    def read(self, path: Path) -> None:
        """Read an instance. Raise InputError if it is wrong: kernels trust every index."""
        raise InputError("cannot be read: this problem defines no `read`, and takes in-memory data")

    def load(self, data: Any) -> None:
        """Take an instance from Python objects, with the same checks as `read`."""
        raise InputError(f"this problem reads files only, got {type(data).__name__}")

    def generate(self, size: int, rng: np.random.Generator) -> str:
        """Give the text of a random instance. Keyword-only arguments become its options."""
        raise InputError("this problem has no generator")

    @abc.abstractmethod
    def blank(self) -> Array:
        """Give a new, valid solution: the first in the order of `successor`."""

    def working_values(self) -> Array:
        """Give the vector that a run's moves act on. A problem may keep views of it."""
        return self.blank()

    def defaults(self) -> dict[str, Any]:
        """Name the parts for slots that a recipe leaves out, by the slot's name or its hook."""
        return {}

    def default_search(self, seconds: float) -> Any:
        """Give the search for a recipe with none. ``seconds`` is inf if time is not limited."""
        return None

    @abc.abstractmethod
    @compiled
    def evaluate(self, values: Array) -> Any:
        """Give the objective, or the pair (objective, violation), from ``values`` alone.

        A feasible solution has violation 0. Without ``@compiled`` the search runs as plain Python.
        """

    @compiled
    def track(self, values: Array) -> None:
        """Bring the caches that deltas read into line with a whole new solution."""

    @compiled
    def copy_changes(self, values: Array, kept: Array, since: int) -> int:
        """Make ``kept`` equal the working solution, and give a mark of this moment.

        They were equal at the mark ``since``, or never if that is negative. A problem that notes
        where its moves write can copy only that, which makes local kicks cheap on large instances.
        """
        copy_values(values, kept)
        return 0

    @compiled
    def undo_changes(self, values: Array, kept: Array, since: int) -> int:
        """Do the same in the other direction, and bring the caches into line."""
        copy_values(kept, values)
        self.track(values)
        return 0

    @compiled
    def corrected(self, values: Array, score: Score) -> Score:
        """Give the score after a move, which is by default the old one plus the move's price.

        Such a sum keeps the rounding error of the greatest cost that it has passed through. If
        costs span many orders of magnitude, add the score up from the caches here.
        """
        return score

    @compiled
    def score(self, values: Array) -> Score:
        """Evaluate a solution as searches compare it. An infinite objective is a violation."""
        return self.scored(self.evaluate(values))

    @compiled
    def scored(self, result: Any) -> Score:
        """Turn what `evaluate` or `sample` returned into a score."""
        objective, violation, _ = unpack(result)
        cost = self.signed(objective)
        if not (cost > -math.inf and 0.0 <= violation < math.inf):
            raise PluginError("evaluate gave NaN, an unbounded objective or a negative violation")
        if cost == math.inf:
            return Score(violation + 1.0, self.signed(type(objective)(0)))
        return Score(violation, cost)

    @compiled
    def signed(self, number: Any) -> Any:
        """Turn an objective into a cost, or a cost into an objective."""
        return number * (-1 if self.maximize else 1)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Give 0 for the same solution, and by default the count of the entries that differ."""
        count = 0
        for index in range(len(first)):
            count += first[index] != second[index]
        return float(count)

    def named_distances(self) -> dict[str, Callable[[Array, Array], float]]:
        """Give each way to measure between solutions, for the analysis of a landscape."""
        return {"distance": self.distance}

    @compiled
    def align(self, values: Array, guide: Array) -> None:
        """Rewrite ``guide`` to look most like ``values``, if a solution has several vectors."""

    @compiled
    def successor(self, values: Array) -> bool:
        """Turn a solution into the next in a fixed order. Return False after the last."""
        return False

    # Noise.

    @compiled
    def draw_scenario(self) -> None:
        """Draw the scenario that `sample` uses until the next draw, so that solutions share it."""

    @compiled
    def sample(self, values: Array) -> Any:
        """Give the objective in the current scenario. Searches for noisy problems use this."""
        return self.evaluate(values)

    def report(self, values: Array) -> float:
        """Give the objective without noise. It is called only for the result."""
        raise PluginError(f"{type(self).__name__} is noisy, and must define report")

    # Change.

    def alter(self, change: Mapping[str, Any]) -> None:
        """Change the instance during a run, in place. Raise InputError if the change is wrong."""
        raise InputError("this problem's instances cannot change during a run")

    def next_change(self) -> int | None:
        """Give the iteration at which the instance's own schedule next changes it."""
        return None

    def advance_schedule(self) -> None:
        """Make that change."""

    def repair(self, values: Array) -> None:
        """Adapt a solution, in place, to the changes since the search last heard of one."""

    def reference(self) -> float | None:
        """Give the best objective known for the instance as it now is. No search may use it."""
        return None

    # Results.

    def bound(self) -> float | None:
        """Give an objective that no feasible solution beats, as far as the run has proved.

        It is asked after `setup` and at the end. A search that reaches the first answer stops.
        """
        return None

    def confirms(self, values: Array) -> bool:
        """Check a solution that scores as feasible by a stricter method, before it is reported."""
        return True

    def measures(self, values: Array) -> dict[str, float]:
        """Give figures beside the objective, for the result. No search may use them."""
        return {}

    def polish(self, values: Array) -> Array:
        """Give the best solution a last touch before it is reported. It is used if no worse."""
        return values

    def export(self, values: Array) -> Any:
        """Give a solution as users see it, in JSON's types."""
        return values.tolist()

    @abc.abstractmethod
    def parse(self, solution: Any, partial: bool = False) -> Array:
        """Undo `export`. Raise InputError, naming the item, if the solution is not valid.

        With ``partial``, a solution that lacks items may come back as a shorter vector, for a
        construction to complete.
        """

    def validate(self, values: Array) -> None:
        """Raise InputError if a vector that parts have made is no solution."""
        self.parse(self.export(values))

    def format_solution(self, values: Array, suffix: str) -> str:
        """Give a solution's text in the problem's own format, for a file with this suffix."""
        return " ".join(map(str, self.export(values))) + "\n"

    def read_solution(self, path: Path) -> Any:
        """Read what `format_solution` wrote, as `export` would give it."""
        numbers = Numbers.from_file(path)
        return numbers.array(numbers.remaining, "a solution's values").tolist()

    def explain(self, values: Array) -> list[str]:
        """Say what an infeasible solution violates, a sentence each. Results keep about 20."""
        return []

    def plot(self, values: Array, axes: Any) -> None:
        """Draw a solution on matplotlib axes."""

    def why_no_plot(self) -> str | None:
        """Say why this instance cannot be drawn, if it cannot."""
        return None if "plot" in self.abilities() else "this problem has no plot"
