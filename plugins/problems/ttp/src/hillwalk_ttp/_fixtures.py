"""Seasons as users see them: rounds of (home, away) pairs, and RobinX solutions."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from hillwalk import Array, InputError, quote
from hillwalk_ttp._robinx import attribute, parse_xml
from hillwalk_ttp._season import AWAY, HOME, Season, game_of, rival_of


def rounds_of(games: Array, names: list[Any]) -> list[list[list[Any]]]:
    return [
        [[names[team], names[rival_of(game)]] for team, game in enumerate(turn) if not game & AWAY]
        for turn in games.T.tolist()
    ]


def games_of(rounds: Any, names: list[Any], mirrored: bool) -> Array:
    """Undo `rounds_of`. Raises InputError if that is no double round robin."""
    count = 2 * len(names) - 2
    if not isinstance(rounds, list | tuple) or len(rounds) != count:
        raise InputError(f"expected {count} rounds of [home, away] pairs, got {quote(rounds)}")
    games = np.column_stack([_round(*each, names) for each in enumerate(rounds, 1)])
    for team, own in enumerate(games):
        for game in np.flatnonzero(np.bincount(own) > 1).tolist():
            verb = "visits" if game & AWAY else "hosts"
            rival = quote(names[rival_of(game)])
            raise InputError(f"{quote(names[team])} {verb} {rival} more than once")
    if mirrored and not np.array_equal(games[:, : count // 2] ^ AWAY, games[:, count // 2 :]):
        raise InputError("the second half does not mirror the first; set problem.mirrored=false")
    return games


def _round(number: int, pairs: Any, names: list[Any]) -> Array:
    teams = {str(name): team for team, name in enumerate(names)}
    games = np.full(len(names), -1)
    for pair in pairs if isinstance(pairs, list | tuple) else [pairs]:
        if not (isinstance(pair, list | tuple) and len(pair) == 2):
            raise InputError(f"expected a [home, away] pair in round {number}, got {quote(pair)}")
        for name in (name for name in pair if str(name) not in teams):
            raise InputError(f"team {quote(name)} is not in the instance")
        home, away = (teams[str(name)] for name in pair)
        for team, game in ((home, game_of(away, HOME)), (away, game_of(home, AWAY))):
            if games[team] >= 0:
                raise InputError(f"{quote(names[team])} plays twice in round {number}")
            games[team] = game
    for idle in np.flatnonzero(games < 0):
        raise InputError(f"{quote(names[idle])} has no game in round {number}")
    return games


def xml(season: Season, values: Array) -> str:
    """Give a RobinX solution, which counts teams and rounds from 0."""
    travel, faulty = season.measure(values)
    rounds = rounds_of(season.games(values), list(range(season.teams)))
    games = "".join(
        f'    <ScheduledMatch home="{home}" away="{away}" slot="{turn}"/>\n'
        for turn, pairs in enumerate(rounds)
        for home, away in pairs
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<Solution>\n  <MetaData>\n'
        f'    <ObjectiveValue infeasibility="{faulty}" objective="{travel}"/>\n'
        f"  </MetaData>\n  <Games>\n{games}  </Games>\n</Solution>\n"
    )


def read_xml(path: Path, names: list[Any]) -> list[list[list[Any]]]:
    rounds: list[list[list[Any]]] = [[] for _ in range(2 * len(names) - 2)]
    teams, turns = ({str(x): x for x in range(len(each))} for each in (names, rounds))
    for game in parse_xml(path, "Solution").iter("ScheduledMatch"):
        pair = [names[attribute(game, side, teams)] for side in ("home", "away")]
        rounds[attribute(game, "slot", turns)].append(pair)
    return rounds
