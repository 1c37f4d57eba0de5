"""Teams and their distances."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hillwalk import Array, InputError, as_numbers, quote

MOST_TEAMS = 500
_USUAL_LIMIT = 3


class League(NamedTuple):
    """``limit`` is the longest run at home or away. ``repeats`` allows an immediate rematch."""

    names: list[str] | None
    distances: Array
    limit: int = _USUAL_LIMIT
    repeats: bool = False

    def checked(self) -> League:
        teams = len(self.distances)
        distances = self.distances.astype(float)
        if distances.shape != (teams, teams):
            raise InputError(f"expected a square matrix of distances, got shape {distances.shape}")
        if teams % 2 or not 4 <= teams <= MOST_TEAMS:
            raise InputError(f"expected an even number of teams, 4 to {MOST_TEAMS}, got {teams}")
        np.fill_diagonal(distances, 0)
        for pair in np.argwhere(~((distances >= 0) & (distances <= 1e10))):
            one, other = (quote(self.names[team] if self.names else team + 1) for team in pair)
            raise InputError(f"expected a distance from 0 to 1e10 between {one} and {other}")
        return self._replace(distances=as_numbers(distances, "the distances", 2))


def generate(teams: int, rng: np.random.Generator) -> str:
    """Scatter cities over a square. An odd number is rounded up."""
    teams = max(4, teams + teams % 2)
    if teams > MOST_TEAMS:
        raise InputError(f"expected at most {MOST_TEAMS} teams")
    cities = rng.uniform(0, 1000, (teams, 2))
    distances = np.linalg.norm(cities[:, None] - cities, axis=2).round().astype(int)
    return "".join(" ".join(map(str, row)) + "\n" for row in distances.tolist())
