"""A first season by the circle method, and a crossover."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Recombination, compiled, copy_values
from hillwalk_toolkit import Stepwise
from hillwalk_ttp._problem import Tournament
from hillwalk_ttp._season import AWAY, game_of, rival_of


class Circle(Stepwise):
    """Seat the teams around a circle, which all then play along. A team near the last one appeals.

    Venues first alternate. They are then flipped at random, wherever that saves travel within the
    limits.
    """

    problem: Tournament

    def feature_count(self) -> int:
        return self.problem.size**2

    def setup(self) -> None:
        size = self.problem.size
        distances = self.problem.season.distances
        self.reserve(size)
        self.pattern = self.problem.season.games(self.problem.blank()).copy()
        self.idle = self.problem.blank()
        self.seated = np.arange(size)
        self.nearness = (distances / (distances.mean() or 1.0) + 0.01) ** -3.0

    @compiled
    def steps(self) -> int:
        return self.problem.size

    @compiled
    def offer(self, values: Array, step: int) -> int:
        """The teams from ``step`` on in ``seated`` have no seat yet."""
        size = self.problem.size
        for seat in range(size if step == 0 else 0):
            self.seated[seat] = seat
        last = self.seated[step - 1]
        for index in range(size - step):
            team = self.options[index] = self.seated[step + index]
            self.appeal[index] = self.nearness[last, team] if step > 0 else 1.0
            self.features[index] = last * size + team if step > 0 else team * (size + 1)
        return size - step

    @compiled
    def take(self, values: Array, step: int, index: int) -> None:
        seated = self.seated
        seated[step], seated[step + index] = seated[step + index], seated[step]
        if step + 1 == len(seated):
            self._write(values)
            self._lengthen_trips(values)

    @compiled
    def _write(self, values: Array) -> None:
        season = self.problem.season
        copy_values(self.idle, values)
        for seat in range(season.teams):
            for turn in range(season.rounds):
                game = self.pattern[seat, turn]
                rival = self.seated[rival_of(game)]
                values[season.cell(self.seated[seat], turn)] = game_of(rival, game & AWAY)

    @compiled
    def _lengthen_trips(self, values: Array) -> None:
        season = self.problem.season
        for _ in range(season.teams**2):
            team = self.rng.below(season.teams)
            season.begin()
            season.swap_homes(values, team, self.rng.other(season.teams, team))
            if season.faults > 0 or (season.faults == 0 and season.travel > 0):
                season.undo(values)


class Venues(Recombination):
    """Keep one parent's timetable. For some teams, the other says who hosts a rival first."""

    problem: Tournament

    @compiled
    def recombine(self, parents: Array, child: Array) -> None:
        season = self.problem.season
        copy_values(parents[0], child)
        for team in range(season.teams):
            for rival in range(team * self.rng.below(2)):
                if self._first_game(child, team, rival) != self._first_game(
                    parents[1], team, rival
                ):
                    season.begin()
                    season.swap_homes(child, team, rival)

    @compiled
    def _first_game(self, values: Array, team: int, rival: int) -> int:
        cell = self.problem.season.cell(team, 0)
        while rival_of(values[cell]) != rival:
            cell += 1
        return int(values[cell])
