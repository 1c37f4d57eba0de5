"""Pieces of work, and the legal shifts that can be made of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hillwalk import Array, Problem, parameter, quote
from hillwalk_tables import format_clock, tidy

_CANDIDATES_PER_SHIFT = 20
_NOISE = 0.1

LABOR_RULES = (
    "longest spell",
    "shortest break",
    "most spells",
    "longest work",
    "longest spreadover",
)
"""The names of the hard rules that every shift of a made pool keeps."""


class Pieces(NamedTuple):
    """Times are minutes. Vehicles and places are numbered; ``start`` is NaN if it is unknown.

    ``rows`` has each piece's row in the instance's table.
    """

    names: list[str]
    work: Array
    start: Array
    end: Array
    vehicle: Array
    origin: Array
    destination: Array
    vehicle_names: list[str]
    place_names: list[str]
    rows: Array

    def in_order(self, pieces: Iterable[int]) -> list[int]:
        return sorted(pieces, key=self.start.__getitem__)

    def spells_of(self, pieces: Iterable[int]) -> list[list[int]]:
        """Split some pieces into runs that follow each other on one vehicle."""
        order = np.array(self.in_order(pieces), np.int64)
        cuts = 1 + np.flatnonzero(~self.follow(order[:-1], order[1:]))
        return [spell.tolist() for spell in np.split(order, cuts)]

    def name_of(self, spells: Iterable[list[int]]) -> str:
        """Name a shift by the first and the last piece of each spell."""
        ends = (dict.fromkeys([self.names[spell[0]], self.names[spell[-1]]]) for spell in spells)
        return " + ".join(map("..".join, ends))

    def named_by(self, name: str) -> list[int]:
        """Undo `name_of`. The list is empty if no pieces have that name."""
        numbers = {each: piece for piece, each in enumerate(self.names)}
        pieces = []
        for ends in (span.split("..") for span in name.split(" + ")):
            if not numbers.keys() >= set(ends):
                return []
            first, last = numbers[ends[0]], numbers[ends[-1]]
            is_within = (self.start >= self.start[first]) & (self.start <= self.start[last])
            pieces += np.flatnonzero(is_within & (self.vehicle == self.vehicle[first])).tolist()
        return pieces if pieces and self.name_of(self.spells_of(pieces)) == name else []

    def spells_in(self, pieces: list[int]) -> int:
        """Count the runs of pieces that follow each other on one vehicle."""
        order = np.array(self.in_order(pieces))
        return len(order) - int(self.follow(order[:-1], order[1:]).sum())

    def follow(self, first: Array, second: Array) -> Array:
        same = self.vehicle[first] == self.vehicle[second]
        return np.asarray(same & (self.end[first] == self.start[second]))


class Shifts(NamedTuple):
    """``rows`` has each shift's row in the instance's table, if the pool is given there."""

    names: list[str]
    pieces: list[list[int]]
    paid: Array
    spells: Array
    spreadover: Array
    rows: Array | None = None


class _Spells(NamedTuple):
    """Some spells, in the order of their starts."""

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
            [pieces.name_of([spells.pieces[x] for x in chain]) for chain in chains_of],
            [[piece for spell in chain for piece in spells.pieces[spell]] for chain in chains_of],
            np.concatenate([self._paid(spells, level) for level in levels]),
            np.array(list(map(len, chains_of))),
            np.concatenate([self._spreadover(spells, level) for level in levels]),
        )

    def shift_of(self, pieces: Pieces, own: list[int]) -> tuple[str, float, int, float]:
        """Give the name, pay, number of spells and spreadover of the shift of some pieces."""
        spells = _timed(pieces, pieces.spells_of(own))
        chain = np.arange(len(spells.pieces))[None, :]
        paid, spreadover = (float(x(spells, chain)[0]) for x in (self._paid, self._spreadover))
        return pieces.name_of(spells.pieces), paid, chain.size, spreadover

    def faults_of(self, pieces: Pieces, own: list[int]) -> Iterator[tuple[str, str]]:
        """Give each of the `LABOR_RULES` that a shift of some pieces breaks, and say how."""
        spell_rule, break_rule, count_rule, work_rule, spread_rule = LABOR_RULES
        spells = _timed(pieces, pieces.spells_of(own))
        chain = np.arange(len(spells.pieces))[None, :]
        for start, end in zip(spells.start.tolist(), spells.end.tolist(), strict=True):
            if end - start > self.longest_spell:
                times = f"{format_clock(start)} to {format_clock(end)}"
                yield spell_rule, f"works from {times}, {_over(end - start, self.longest_spell)}"
        for later in range(1, chain.size):
            rest = spells.start[later] - spells.end[later - 1]
            moves = spells.destination[later - 1] != spells.origin[later]
            if rest < (needed := self.shortest_break + self.transfer * moves):
                piece = quote(pieces.names[spells.pieces[later][0]])
                fault = f"has {tidy(rest)} minutes before {piece}, and needs {tidy(needed)}"
                yield break_rule, fault if rest >= 0 else f"is still at work when {piece} starts"
        if chain.size > self.most_spells:
            yield count_rule, f"has {chain.size} spells, and may have {self.most_spells}"
        if (work := _work(spells, chain)[0]) > self.longest_work:
            yield work_rule, f"works {_over(work, self.longest_work)}"
        if (spreadover := self._spreadover(spells, chain)[0]) > self.longest_spreadover:
            yield spread_rule, f"is spread over {_over(spreadover, self.longest_spreadover)}"

    def _spells(self, pieces: Pieces) -> _Spells:
        order = np.lexsort((pieces.start, pieces.vehicle))
        longest = min(self.longest_spell, self.longest_work, self.longest_spreadover - self.signing)
        found = []
        for block in np.split(order, 1 + np.flatnonzero(~pieces.follow(order[:-1], order[1:]))):
            for first, piece in enumerate(block):
                reach = np.searchsorted(pieces.end[block], pieces.start[piece] + longest, "right")
                found += [block[first : last + 1].tolist() for last in range(first, reach)]
        found.sort(key=lambda spell: pieces.start[spell[0]])
        return _timed(pieces, found)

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


def _over(minutes: float, limit: float) -> str:
    return f"{tidy(minutes)} minutes, where {tidy(limit)} are allowed"


def _work(spells: _Spells, chains: Array) -> Array:
    return np.asarray((spells.end[chains] - spells.start[chains]).sum(axis=1))


def _timed(pieces: Pieces, spells: list[list[int]]) -> _Spells:
    firsts, lasts = (np.array([spell[end] for spell in spells], np.int64) for end in (0, -1))
    places = pieces.origin[firsts], pieces.destination[lasts]
    return _Spells(spells, pieces.start[firsts], pieces.end[lasts], *places)
