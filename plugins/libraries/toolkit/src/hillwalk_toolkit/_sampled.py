"""A scan for any neighborhood."""

from __future__ import annotations

from hillwalk import Move, Part, Score, Wrapper, compiled, parameter


class Sampled(Wrapper):
    """Let a random sample stand for the scan of a neighborhood that has none, or is too large."""

    moves: int = parameter(100, "How many moves a scan draws.", at_least=1)

    def lacking(self, ability: str) -> Part | None:
        return {"scan": None, "locality": self}.get(ability, self.of.lacking(ability))

    @compiled
    def anchors(self) -> int:
        return 1

    @compiled
    def width(self, anchor: int) -> int:
        return self.moves

    @compiled
    def move_at(self, anchor: int, index: int) -> Move:
        return self.of.sample()

    @compiled
    def perform(self, move: Move) -> Score:
        return self.of.perform(move)
