"""A wrapper that gives any neighborhood a scan, by sampling its moves."""

from __future__ import annotations

from hillwalk import Move, Part, Score, Wrapper, compiled, parameter


class Sampled(Wrapper):
    """Scan a random sample of another neighborhood's moves.

    Use it where a search needs a scan, and the neighborhood has none or is too large to scan. Each
    scan draws a new sample.
    """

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
