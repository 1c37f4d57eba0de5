"""A season as a grid, with a row for each team and a column for each round."""

from __future__ import annotations

from typing import Any

from hillwalk import Array
from hillwalk_pictures import legend, name_cells, name_ticks
from hillwalk_ttp._season import AWAY

_FILLS = {"at home": "#fbeed5", "away": "#9cc3dc"}
_LETTERS_ACROSS = 100  # about as many as fit into a row of cells


def draw(games: Array, names: list[Any], axes: Any) -> None:
    from matplotlib.colors import ListedColormap

    axes.imshow(games & AWAY, cmap=ListedColormap(list(_FILLS.values())), aspect="auto")
    axes.set(xlabel="round, with the opponent in each cell", ylabel="team")
    teams = opponents = list(map(str, names))
    numbers = [str(team + 1) for team in range(len(names))]
    if teams != numbers and max(map(len, teams)) * games.shape[1] > _LETTERS_ACROSS:
        opponents = numbers
        teams = [f"{name} ({number})" for name, number in zip(teams, numbers, strict=True)]
    name_ticks(axes.yaxis, teams)
    name_ticks(axes.xaxis, [str(turn + 1) for turn in range(games.shape[1])])
    legend(axes, _FILLS)
    name_cells(axes, [[opponents[rival] for rival in row] for row in (games >> 2).tolist()])
