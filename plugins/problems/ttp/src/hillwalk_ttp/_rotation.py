"""Force one game into another round, and mend the clashes by a chain of ejections."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import NO_MOVE, Array, Move, Random, compiled, copy_values, new_move, parameter
from hillwalk_ttp._moves import Rewrite
from hillwalk_ttp._season import AWAY, game_of, rival_of

_VACANT = -1
_TURNING = 4  # one step in so many brings in another round


class RotateGame(Rewrite):
    """Force a game into another round, and mend the clashes by an ejection chain (GR).

    It reaches timetables that no partial swap can. A move is the seed of its chain.
    """

    __stored_as__: ClassVar = {"chain_rng": "dice"}

    longest: int = parameter(
        20, "The most ejections; a longer chain fails.", at_least=1, at_most=10**6
    )

    def setup(self) -> None:
        super().setup()
        self.chain_rng = Random(0)
        self.table = self.problem.blank()
        # The first `count` rows are a team, and its game that has no round.
        self.loose = np.zeros((4, 2), np.int64)
        self.count = 0

    @compiled
    def sample(self) -> Move:
        move = new_move(self.rng.bits())
        return move if self._rotate(move) else NO_MOVE

    @compiled
    def rewrite(self, values: Array, move: Move) -> None:
        self._rotate(move)
        for team in range(self.season.teams):
            for turn in range(self.season.span):
                game = self.table[self.season.cell(team, turn)]
                if game != self.game(team, turn):
                    self.season.put(values, team, turn, game)

    @compiled
    def _rotate(self, move: Move) -> bool:
        season = self.season
        chain_rng = self.chain_rng
        self.count = 0
        copy_values(self.solution.values, self.table)
        chain_rng.state = move.first
        team = chain_rng.below(season.teams)
        old = chain_rng.below(season.span)
        self._bring(team, self.game(team, old), chain_rng.other(season.span, old))
        for _ in range(self.longest):
            if self.count > 0:
                self._mend()
        return self.count == 0

    @compiled(inline=False)
    def _mend(self) -> None:
        """Give a team with a loose game, in a round that it has free, that game or another."""
        chain_rng = self.chain_rng
        row = self.chain_rng.below(self.count)
        team, game = self.loose[row, 0], self.loose[row, 1]
        if chain_rng.below(2):
            team, game = rival_of(game), game_of(team, (game & AWAY) ^ AWAY)
        turn = self._free_turn(team, rival_of(game))
        if (
            self.table[self.season.cell(rival_of(game), turn)] != _VACANT
            and chain_rng.below(_TURNING) == 0
        ):
            game = game_of(self._free_rival(team, turn), chain_rng.below(2))
        self._bring(team, game, turn)

    @compiled
    def _free_turn(self, team: int, rival: int) -> int:
        """Find a round that a team has free; if possible, one that the rival has free too."""
        season = self.season
        found = 0
        for turn in range(season.span):
            if self.table[season.cell(team, turn)] == _VACANT:
                found = turn
                if self.table[season.cell(rival, turn)] == _VACANT:
                    break
        return found

    @compiled
    def _free_rival(self, team: int, turn: int) -> int:
        rival = 0
        while rival == team or self.table[self.season.cell(rival, turn)] != _VACANT:
            rival += 1
        return rival

    @compiled(inline=False)
    def _bring(self, team: int, game: int, turn: int) -> None:
        """Move a game into a round from wherever it is. What its teams had there comes loose."""
        game = self._lift(team, game)
        for side in (team, rival_of(game)):
            held = self.table[self.season.cell(side, turn)]
            if held != _VACANT:
                self._set(side, held, turn, False)
                self.loose[self.count, 0], self.loose[self.count, 1] = side, held
                self.count += 1
        self._set(team, game, turn, True)

    @compiled
    def _lift(self, team: int, game: int) -> int:
        """Take a game out, and give it. In a mirrored season it may be at the other home."""
        mask = ~AWAY if self.season.mirrored else ~0
        for row in range(self.count):
            owner, held = self.loose[row, 0], self.loose[row, 1]
            if rival_of(held) == team:
                owner, held = team, game_of(owner, (held & AWAY) ^ AWAY)
            if owner == team and (held ^ game) & mask == 0:
                self.count -= 1
                copy_values(self.loose[self.count], self.loose[row])
                return int(held)
        turn = self.season.turn_of(self.table, team, game)
        held = self.table[self.season.cell(team, turn)]
        self._set(team, held, turn, False)
        return int(held)

    @compiled
    def _set(self, team: int, game: int, turn: int, is_played: bool) -> None:
        answer = game_of(team, (game & AWAY) ^ AWAY)
        self.table[self.season.cell(team, turn)] = game if is_played else _VACANT
        self.table[self.season.cell(rival_of(game), turn)] = answer if is_played else _VACANT
