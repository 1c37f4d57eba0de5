"""What it costs to go from one site to another."""

from __future__ import annotations

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative

_EXACT_IN_SINGLE = 2**24


class Travel(Record):
    """A table of legs between sites. A subclass may compute them instead.

    A site is a way to serve a stop, or a vehicle's home. A street that can be served in either
    direction has two.

    Parameters
    ----------
    own
        The part of each leg that is the cost of serving the site at its end.
    """

    __public__ = "__init__ between into pairs candidates"

    def __init__(self, table: Array, own: Array | None = None) -> None:
        self.whole = table.dtype.kind == "i"
        self.longest = float(table.max(initial=0))
        # Half the bytes keep twice the legs in the processor's cache.
        small = self.whole and self.longest < _EXACT_IN_SINGLE
        self.outward = np.ascontiguousarray(table, np.float32 if small else np.float64)
        self.symmetric = bool((self.outward == self.outward.T).all())
        self.inward = self.outward if self.symmetric else np.ascontiguousarray(self.outward.T)
        self.own = np.zeros(len(table)) if own is None else own.astype(float)

    @compiled
    def between(self, start: int, end: int) -> float:
        """Give the leg from one site to another. It is fastest for many ends and one start."""
        return np.float64(self.outward[nonnegative(start), nonnegative(end)])

    @compiled
    def into(self, end: int, start: int) -> float:
        """Be `between` for many starts and one end."""
        return np.float64(self.inward[nonnegative(end), nonnegative(start)])

    def pairs(self, starts: Array, ends: Array) -> Array:
        """Give many legs at once, for two arrays of sites that broadcast together."""
        return np.asarray(self.outward[starts, ends], float)

    def candidates(self, stops: int, count: int) -> Array | None:
        """Give a row of stops that holds each stop's nearest, if that beats looking at all."""
        return None
