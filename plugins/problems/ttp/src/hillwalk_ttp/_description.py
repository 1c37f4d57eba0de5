"""A season as a league reads it: the fixtures, each team's games, and its travel."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from hillwalk import Array, Description, KeyFigure, PlanTable, Rule, quote
from hillwalk_tables import tidy
from hillwalk_ttp import _edits
from hillwalk_ttp._fixtures import rounds_of
from hillwalk_ttp._season import AWAY, Season, rival_of

_RUNS = "games in a row"
_REMATCHES = "no immediate rematch"


def describe(season: Season, values: Array, names: list[Any], unit: str) -> Description:
    games = season.games(values)
    teams = np.arange(season.teams)[:, None]
    # Each team's cities, from its home before the first round to its home after the last.
    cities = np.hstack([teams, np.where(games & AWAY, games >> 2, teams), teams])
    legs = season.distances[cities[:, :-1], cities[:, 1:]]
    travel = legs.sum(axis=1)
    return Description(
        key_figures=[
            KeyFigure("teams", season.teams),
            KeyFigure("rounds", season.rounds),
            KeyFigure("total travel", tidy(travel.sum()), unit),
            KeyFigure("most travel of a team", tidy(travel.max()), unit),
            KeyFigure("least travel of a team", tidy(travel.min()), unit),
        ],
        tables=[
            fixtures(games, names),
            _team_games(games, cities, legs, names, unit),
            _teams(games, travel, names, unit),
        ],
        rules=[Rule("travel", travel.sum()), *_hard_rules(season, values, names)],
    )


def fixtures(games: Array, names: list[Any]) -> PlanTable:
    rounds = rounds_of(games, names)
    rows = ((turn, *pair) for turn, pairs in enumerate(rounds, 1) for pair in pairs)
    return PlanTable("fixtures", _edits.HEADINGS, rows, editable=True)


def _team_games(games: Array, cities: Array, legs: Array, names: list[Any], unit: str) -> PlanTable:
    """List each team's games with the journey to each, and last any journey home."""
    rows: list[list[Any]] = []
    for name, own, visited, lengths in zip(
        names, games.tolist(), cities.tolist(), legs.tolist(), strict=True
    ):
        for turn, game in enumerate(own):
            origin = names[visited[turn]] if visited[turn] != visited[turn + 1] else None
            venue = "away" if game & AWAY else "home"
            rows.append([name, turn + 1, names[game >> 2], venue, origin, tidy(lengths[turn])])
        if own[-1] & AWAY:
            rows.append([name, None, None, "back home", names[visited[-2]], tidy(lengths[-1])])
    columns = ["team", "round", "opponent", "venue", "coming from", "travel"]
    return PlanTable("team games", columns, rows, units={"travel": unit}, by=["team"])


def _teams(games: Array, travel: Array, names: list[Any], unit: str) -> PlanTable:
    rows = []
    for name, own, length in zip(names, games.tolist(), travel.tolist(), strict=True):
        at_home = [len(turns) for side, turns in _runs(own) if side != AWAY]
        away = [len(turns) for side, turns in _runs(own) if side == AWAY]
        rows.append([name, tidy(length), len(away), max(away), max(at_home)])
    columns = ["team", "travel", "road trips", "longest run away", "longest run at home"]
    return PlanTable("teams", columns, rows, units={"travel": unit}, by=["team"])


def _runs(own: list[int]) -> Iterator[tuple[int, list[int]]]:
    """Yield the side and the rounds of each of a team's runs at home or away."""
    for side, turns in itertools.groupby(range(len(own)), lambda turn: own[turn] & AWAY):
        yield side, list(turns)


def _hard_rules(season: Season, values: Array, names: list[Any]) -> list[Rule]:
    broken = list(faults(season, values, names))
    searched = [_RUNS, _REMATCHES] if season.bars_repeats else [_RUNS]
    return [
        *(Rule(name, breaches=[x for rule, x in broken if rule == name]) for name in searched),
        *map(Rule, _edits.built_in_rules(season.mirrored)),
    ]


def faults(season: Season, values: Array, names: list[Any]) -> Iterator[tuple[str, str]]:
    """Yield the rule and a sentence for each fault, team by team."""
    for team, own in enumerate(season.games(values).tolist()):
        name = quote(names[team])
        for side, turns in _runs(own):
            if len(turns) > season.limit:
                where = "away" if side else "at home"
                yield _RUNS, f"{name} is {where} in rounds {turns[0] + 1} to {turns[-1] + 1}"
        for turn, (one, other) in enumerate(itertools.pairwise(map(rival_of, own)), 2):
            if season.bars_repeats and team < one == other:
                rival = quote(names[one])
                yield _REMATCHES, f"{name} meets {rival} again at once, in round {turn}"
