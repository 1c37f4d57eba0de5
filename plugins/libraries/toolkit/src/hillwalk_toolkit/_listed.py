"""The base of neighborhoods that draw from their own scan."""

from __future__ import annotations

from hillwalk import NO_MOVE, Move, Neighborhood, compiled


class Listed(Neighborhood):
    """Define `width` and `move_at`; a draw is then a random anchor, and one of its moves."""

    @compiled
    def sample(self) -> Move:
        anchor = self.rng.below(self.anchors())
        width = self.width(anchor)
        return self.move_at(anchor, self.rng.below(width)) if width > 0 else NO_MOVE
