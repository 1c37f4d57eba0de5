"""The model: a double round robin with the least travel."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hillwalk import Array, Description, Numbers, as_numbers, compiled, parameter
from hillwalk_tables import Layout, ReadsTables, format_table, matrix_unit, peek_text, read_matrix
from hillwalk_ttp import _default, _description, _edits, _fixtures, _league, _picture, _robinx
from hillwalk_ttp._league import League
from hillwalk_ttp._season import AWAY, Season, game_of


class Tournament(ReadsTables):
    """The traveling tournament: all teams meet at both homes, and travel on from game to game.

    No team has too many games in a row at home or away, or meets one rival twice in a row.
    """

    example = Path(__file__).with_name("examples") / "league.csv"
    trial_evaluations: ClassVar[int] = 30
    python_only = frozenset({"unit"})
    __stored_as__: ClassVar = {"unit": None}

    unit = ""

    mirrored: bool = parameter(True, "Whether the second half repeats the first, venues reversed.")
    longest_run: int | None = parameter(
        None, "The most games in a row at home or away: by default the file's, or 3.", at_least=1
    )
    strictness: float = parameter(
        1.7, "What a fault costs an acceptance rule, in mean distances.", above=0, at_most=1e6
    )

    layouts = (
        Layout(
            "distances",
            "A square matrix of the distances between the teams' homes, with or without names.",
        ),
    )

    def read(self, path: Path) -> None:
        text = peek_text(path)
        if text.lstrip().startswith("<"):
            self._take(_robinx.read_robinx(path, self.mirrored))
        elif text and set(text) <= set("0123456789. \t\n"):
            numbers = Numbers(text, path)
            teams = max(1, round(numbers.remaining**0.5))
            self.load(numbers.array(teams**2, "a square of distances").reshape(teams, teams))
            numbers.finish()
        else:
            table = self.read_table(path)
            self._take(League(*read_matrix(table)))
            self.unit = matrix_unit(table) or ""

    def load(self, data: Any) -> None:
        self._take(League(None, as_numbers(data, "the distances", 2)))

    def _take(self, league: League) -> None:
        names, distances, limit, repeats = league.checked()
        self.size = len(distances)
        self.names: list[Any] = names or list(range(1, self.size + 1))
        self.season = Season(distances, self.longest_run or limit, self.mirrored, repeats)
        self.penalty = self.strictness * float(distances.mean() or 1.0)

    def generate(self, size: int, rng: np.random.Generator) -> str:
        return _league.generate(size, rng)

    def blank(self) -> Array:
        """In round r, i and j meet if i + j = r around the circle; one left over meets the last.

        Venues alternate, so no run is longer than 3.
        """
        circle = self.size - 1
        team = np.arange(circle)[:, None]
        turn = np.arange(circle)
        rival = (turn - team) % circle
        side = np.where(rival == team, turn % 2, (rival - team) % circle % 2)
        half = game_of(np.where(rival == team, circle, rival), side)  # type: ignore[arg-type]
        last = game_of(turn * (self.size // 2) % circle, 1 - turn % 2)  # type: ignore[arg-type]
        first = np.vstack([half, last])
        return self.season.vector(np.hstack([first, first ^ AWAY]))

    def defaults(self) -> dict[str, Any]:
        return {
            "construction": "ttp:circle",
            "steps": "ttp:circle",
            "neighborhood": "ttp:swap-homes",
            "perturbation": "ttp:rotate-game",
            "mutation": "ttp:rotate-game",
            "recombination": "ttp:venues",
        }

    def default_search(self, seconds: float) -> Any:
        return _default.search_for(
            self.size, self.mirrored, self.penalty / self.strictness, seconds
        )

    @compiled
    def evaluate(self, values: Array) -> Any:
        return self.season.measure(values)

    @compiled
    def distance(self, first: Array, second: Array) -> float:
        """Count the games that differ."""
        count = 0
        for cell in range(len(first)):
            count += first[cell] != second[cell]
        return count / 2

    def export(self, values: Array) -> Any:
        return _fixtures.rounds_of(self.season.games(values), self.names)

    def parse(self, solution: Any, partial: bool = False) -> Array:
        return self.season.vector(_fixtures.games_of(solution, self.names, self.mirrored))

    def explain(self, values: Array) -> list[str]:
        return [sentence for _, sentence in _description.faults(self.season, values, self.names)]

    def describe_solution(self, values: Array) -> Description:
        return _description.describe(self.season, values, self.names, self.unit)

    def format_solution(self, values: Array, suffix: str) -> str:
        if suffix == ".xml":
            return _fixtures.xml(self.season, values)
        return format_table(_description.fixtures(self.season.games(values), self.names))

    def read_solution(self, path: Path) -> Any:
        if peek_text(path).lstrip().startswith("<"):
            return _fixtures.read_xml(path, self.names)
        rounds = _edits.read_season(self.read_table(path), self.names, self.mirrored)
        return rounds or self.export(self.blank())

    def plot(self, values: Array, axes: Any) -> None:
        _picture.draw(self.season.games(values), self.names, axes)
