"""Read a fixture list that a planner may have edited, so that it is no season any more."""

from __future__ import annotations

import itertools
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from hillwalk import note_breach, quote
from hillwalk_linear import LinearProgram
from hillwalk_tables import Table, require_columns

HEADINGS = ("round", "home", "away")
_ONE_GAME = "one game in a round"
_BOTH_HOMES = "one game at each home"
_MIRRORED = "mirrored halves"
# The limits of a repair: its binary variables, and the seconds that one attempt may take.
_MOST_CHOICES = 4000
_MOST_SECONDS = 10.0


class Game(NamedTuple):
    """A row of a fixture list, with the round and the teams counted from 0."""

    turn: int
    home: int
    away: int


def built_in_rules(mirrored: bool) -> list[str]:
    """Name the rules that every solution keeps, and that only an edited list can break."""
    return [_ONE_GAME, _BOTH_HOMES, _MIRRORED] if mirrored else [_ONE_GAME, _BOTH_HOMES]


def read_season(table: Table, names: list[Any], mirrored: bool) -> list[list[list[Any]]] | None:
    """Note the breaches of a fixture list, and give the rounds of the nearest season.

    Returns None if the list is too far from any season to find one.
    """
    count = 2 * len(names) - 2
    columns = require_columns(table, HEADINGS, may_be_empty=True)
    turns = columns.numbers(["round"])[:, 0] - 1
    columns.require(np.isin(turns, range(count)), "round", f"a round from 1 to {count}")
    homes, aways = (columns.find(side, names, "a team") for side in ("home", "away"))
    columns.require(homes != aways, "away", "another team than the one at home")
    games = list(map(Game, turns.astype(int).tolist(), homes.tolist(), aways.tolist()))
    breaches = _breaches(games, list(map(quote, names)), mirrored)
    for rule, sentence in breaches:
        note_breach(rule, sentence)
    season = _nearest(games, len(names), mirrored) if breaches else games
    if season is None:
        return None
    rounds: list[list[list[Any]]] = [[] for _ in range(count)]
    for turn, home, away in season:
        rounds[turn].append([names[home], names[away]])
    return rounds


def _breaches(games: list[Game], names: list[str], mirrored: bool) -> list[tuple[str, str]]:
    half = len(names) - 1
    breaches = []
    played = Counter((turn, team) for turn, *pair in games for team in pair)
    for turn, team in itertools.product(range(2 * half), range(len(names))):
        if (count := played[turn, team]) != 1:
            what = f"{count} games" if count else "no game"
            breaches.append((_ONE_GAME, f"{names[team]} has {what} in round {turn + 1}"))
    hosted = Counter(game[1:] for game in games)
    for home, away in itertools.permutations(range(len(names)), 2):
        if (count := hosted[home, away]) != 1:
            what = f"hosts {names[away]} more than once" if count else f"never hosts {names[away]}"
            breaches.append((_BOTH_HOMES, f"{names[home]} {what}"))
    unmatched = set(games) ^ {_mirror(game, half) for game in games} if mirrored else set()
    for turn in sorted({game.turn % half + 1 for game in unmatched}):
        breaches.append((_MIRRORED, f"round {turn + half} does not mirror round {turn}"))
    return breaches


def _mirror(game: Game, half: int) -> Game:
    return Game((game.turn + half) % (2 * half), game.away, game.home)


def _nearest(games: list[Game], teams: int, mirrored: bool) -> list[Game] | None:
    """Find the season that keeps most of some games, changing only faulty rounds if that will do.

    A mirrored season is decided by its first half, whose games count double where the halves
    disagree.
    """
    span = teams - 1 if mirrored else 2 * teams - 2
    wishes: Counter[Game] = Counter()
    for game in games:
        wishes[game if game.turn < span else _mirror(game, span)] += 2 if game.turn < span else 1
    meetings = Counter(_meeting(game, mirrored) for game in wishes)
    played = Counter((turn, team) for turn, *pair in wishes for team in pair)
    faulty = {game.turn for game in wishes if meetings[_meeting(game, mirrored)] > 1}
    faulty |= {x for x in range(span) if any(played[x, team] != 1 for team in range(teams))}
    for turns in (faulty, set(range(span))):
        season = _complete(wishes, sorted(turns), teams, mirrored)
        if season is not None:
            return [*season, *(_mirror(game, span) for game in season if mirrored)]
    return None


def _meeting(game: Game, mirrored: bool) -> tuple[int, ...]:
    """Identify what must take place exactly once in the rounds that decide a season."""
    return tuple(sorted(game[1:])) if mirrored else game[1:]


def _complete(
    wishes: Counter[Game], turns: list[int], teams: int, mirrored: bool
) -> list[Game] | None:
    """Keep the games of all other rounds, and fill ``turns`` with the rest by an exact cover."""
    kept = [game for game in wishes if game.turn not in turns]
    if not turns:
        return kept
    held = {_meeting(game, mirrored) for game in kept}
    pairs = itertools.permutations(range(teams), 2)
    missing = [pair for pair in pairs if _meeting(Game(0, *pair), mirrored) not in held]
    if len(turns) * len(missing) > _MOST_CHOICES:
        return None
    choices = [Game(turn, *pair) for turn in turns for pair in missing]
    # A game fills one meeting, and the round of each of its two teams.
    needs: dict[Any, int] = {}
    rows = [
        needs.setdefault(need, len(needs))
        for x in choices
        for need in (("meeting", _meeting(x, mirrored)), (x.turn, x.home), (x.turn, x.away))
    ]
    program = LinearProgram(np.ones(len(needs)), 1, presolve="on", time_limit=_MOST_SECONDS)
    entries = np.ones(len(rows)), rows, np.arange(len(rows)) // 3
    program.add_columns([-wishes[game] for game in choices], entries, upper=1)
    program.require_integers()
    found = program.attempt()
    return [*kept, *itertools.compress(choices, found.values > 0.5)] if found else None
