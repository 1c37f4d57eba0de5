"""Pieces of work, and the legal shifts that can be made of them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hillwalk import Array, Problem, parameter

_CANDIDATES_PER_SHIFT = 20
_NOISE = 0.1


class Pieces(NamedTuple):
    """Times are minutes. Vehicles and places are numbered; ``start`` is NaN if it is unknown."""

    names: list[str]
    work: Array
    start: Array
    end: Array
    vehicle: Array
    origin: Array
    destination: Array
    vehicle_names: list[str]

    def spells_in(self, pieces: list[int]) -> int:
        """Count the runs of pieces that follow each other on one vehicle."""
        order = np.array(sorted(pieces, key=self.start.__getitem__))
        return len(order) - int(self.follow(order[:-1], order[1:]).sum())

    def follow(self, first: Array, second: Array) -> Array:
        same = self.vehicle[first] == self.vehicle[second]
        return np.asarray(same & (self.end[first] == self.start[second]))


class Shifts(NamedTuple):
    names: list[str]
    pieces: list[list[int]]
    paid: Array
    spells: Array
    spreadover: Array


class _Spells(NamedTuple):
    """Every legal spell, in the order of their starts."""

    pieces: list[list[int]]
    start: Array
    end: Array
    origin: Array
    destination: Array


class Rules(Problem):
    """The labor agreement, in minutes, for an instance that lists no shifts."""

    longest_spell: float = parameter(300, "The most work without a break.", above=0)
    shortest_break: float = parameter(30, "The least time between spells.", at_least=0)
    transfer: float = parameter(15, "Added to that if the next begins elsewhere.", at_least=0)
    most_spells: int = parameter(3, "The most spells in a shift.", at_least=1, at_most=4)
    longest_work: float = parameter(510, "The most work in a shift.", above=0)
    longest_spreadover: float = parameter(720, "From sign-on to sign-off.", above=0)
    signing: float = parameter(20, "The paid time to sign on and off.", at_least=0, at_most=1e6)
    paid_break: float = parameter(60, "A break is paid up to this long.", at_least=0)
    guarantee: float = parameter(360, "The least paid time.", at_least=0, at_most=1e6)
    pool: int = parameter(
        100, "The shifts of several spells to keep for each piece.", at_least=1, at_most=10_000
    )

    def legal_shifts(self, pieces: Pieces) -> Shifts:
        """Give every shift of one spell, and a fixed sample of the others that favors full ones."""
        spells = self._spells(pieces)
        rng = np.random.default_rng(0)
        levels = [np.arange(len(spells.pieces))[:, None]]
        room = self.pool * len(pieces.names)
        for _ in range(self.most_spells - 1):
            chains = self._extended(spells, levels[-1], _CANDIDATES_PER_SHIFT * room, rng)
            levels.append(chains)
        quota = room // max(1, self.most_spells - 1)
        levels[1:] = [self._fullest(spells, chains, quota, rng) for chains in levels[1:]]
        chains_of = [chain for level in levels for chain in level.tolist()]
        return Shifts(
            [" + ".join(_span(pieces, spells.pieces[x]) for x in chain) for chain in chains_of],
            [[piece for spell in chain for piece in spells.pieces[spell]] for chain in chains_of],
            np.concatenate([self._paid(spells, level) for level in levels]),
            np.array(list(map(len, chains_of))),
            np.concatenate([self._spreadover(spells, level) for level in levels]),
        )

    def _spells(self, pieces: Pieces) -> _Spells:
        order = np.lexsort((pieces.start, pieces.vehicle))
        longest = min(self.longest_spell, self.longest_work, self.longest_spreadover - self.signing)
        found = []
        for block in np.split(order, 1 + np.flatnonzero(~pieces.follow(order[:-1], order[1:]))):
            for first, piece in enumerate(block):
                reach = np.searchsorted(pieces.end[block], pieces.start[piece] + longest, "right")
                found += [block[first : last + 1].tolist() for last in range(first, reach)]
        found.sort(key=lambda spell: pieces.start[spell[0]])
        firsts, lasts = (np.array([spell[end] for spell in found], np.int64) for end in (0, -1))
        places = pieces.origin[firsts], pieces.destination[lasts]
        return _Spells(found, pieces.start[firsts], pieces.end[lasts], *places)

    def _extended(
        self, spells: _Spells, chains: Array, most: int, rng: np.random.Generator
    ) -> Array:
        """Add a spell to chains of spells in each legal way, or in a sample of the ways."""
        firsts = np.searchsorted(spells.start, spells.end[chains[:, -1]] + self.shortest_break)
        lasts = np.searchsorted(spells.start, spells.start[chains[:, 0]] + self.longest_spreadover)
        ends = np.maximum(lasts - firsts, 0).cumsum()
        ways = int(ends[-1]) if len(ends) else 0
        drawn = np.arange(ways) if ways <= most else np.unique(rng.integers(ways, size=most))
        owners = np.searchsorted(ends, drawn, "right")
        longer = np.column_stack([chains[owners], lasts[owners] - (ends[owners] - drawn)])
        before, added = longer[:, -2], longer[:, -1]
        moves = spells.destination[before] != spells.origin[added]
        rested = (
            spells.start[added] - spells.end[before] >= self.shortest_break + self.transfer * moves
        )
        short = self._spreadover(spells, longer) <= self.longest_spreadover
        return np.asarray(longer[rested & short & (_work(spells, longer) <= self.longest_work)])

    def _fullest(
        self, spells: _Spells, chains: Array, most: int, rng: np.random.Generator
    ) -> Array:
        fullness = _work(spells, chains) / self.longest_work
        fullness += rng.normal(0, _NOISE, len(chains))
        return chains[np.sort(np.argsort(-fullness)[:most])]

    def _spreadover(self, spells: _Spells, chains: Array) -> Array:
        return np.asarray(spells.end[chains[:, -1]] - spells.start[chains[:, 0]] + self.signing)

    def _paid(self, spells: _Spells, chains: Array) -> Array:
        breaks = spells.start[chains[:, 1:]] - spells.end[chains[:, :-1]]
        paid = (
            _work(spells, chains) + self.signing + np.minimum(breaks, self.paid_break).sum(axis=1)
        )
        return np.asarray(np.maximum(paid, self.guarantee))


def _work(spells: _Spells, chains: Array) -> Array:
    return np.asarray((spells.end[chains] - spells.start[chains]).sum(axis=1))


def _span(pieces: Pieces, spell: list[int]) -> str:
    return "..".join(dict.fromkeys([pieces.names[spell[0]], pieces.names[spell[-1]]]))
