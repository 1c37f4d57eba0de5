"""The base of neighborhoods that sample from the moves that their scan lists."""

from __future__ import annotations

from hillwalk import NO_MOVE, Move, Neighborhood, compiled


class Listed(Neighborhood):
    """A neighborhood whose `sample` is derived from its scan.

    A subclass defines `width` and `move_at`. A sample is a uniformly drawn anchor, and then a
    uniformly drawn move of that anchor.
    """

    @compiled
    def sample(self) -> Move:
        anchor = self.rng.below(self.anchors())
        width = self.width(anchor)
        return self.move_at(anchor, self.rng.below(width)) if width > 0 else NO_MOVE
