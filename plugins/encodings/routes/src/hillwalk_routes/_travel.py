"""The cost of travel from one site to another."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from hillwalk import Array, Record, compiled, nonnegative

_EXACT_IN_SINGLE = 2**24


class Travel(Record):
    """A matrix of the legs between sites. A subclass may compute them on demand instead.

    A site is a depot, or one way to serve a stop: a street that can be served in either direction
    is one stop with two sites. A leg is the cost of going from one site to the next.

    Parameters
    ----------
    table
        A square matrix, with the leg from each row's site to each column's. If its type is an
        integer type, the legs count as whole numbers.
    own
        For each site, the part of every leg into it that is the cost of serving it. It is left out
        when legs are compared for nearness. The default is 0.

    Attributes
    ----------
    whole
        Whether all legs are whole numbers.
    longest
        The longest leg.
    symmetric
        Whether each leg equals the leg back.
    outward, inward
        The matrix and its transpose, so that the legs from a site and those into it are both
        contiguous in memory.
    """

    __public__ = "__init__ has_times between into leg leg_into pairs candidates"

    has_times: ClassVar[bool] = False
    """Whether a subclass overrides `leg` and `leg_into`, because times are not in proportion to
    lengths, or because legs depend on the vehicle. The other methods then only guide the search."""

    def __init__(self, table: Array, own: Array | None = None) -> None:
        self.whole = table.dtype.kind == "i"
        self.longest = float(table.max(initial=0))
        # Single precision holds these integers exactly, and twice as many fit in the cache.
        small = self.whole and self.longest < _EXACT_IN_SINGLE
        self.outward = np.ascontiguousarray(table, np.float32 if small else np.float64)
        self.symmetric = bool((self.outward == self.outward.T).all())
        self.inward = self.outward if self.symmetric else np.ascontiguousarray(self.outward.T)
        self.own = np.zeros(len(table)) if own is None else own.astype(float)

    @compiled
    def between(self, start: int, end: int) -> float:
        """Return the leg from one site to another.

        It is fastest when successive calls share their start.

        Parameters
        ----------
        start, end
            The two sites.
        """
        return np.float64(self.outward[nonnegative(start), nonnegative(end)])

    @compiled
    def into(self, end: int, start: int) -> float:
        """Return the same leg as `between`, but fastest when successive calls share their end.

        Parameters
        ----------
        end, start
            The two sites. The destination comes first.
        """
        return np.float64(self.inward[nonnegative(end), nonnegative(start)])

    @compiled
    def leg(self, vehicle: int, start: int, end: int) -> tuple[float, float]:
        """Return the length and the time of a leg. By default both are what `between` gives.

        Parameters
        ----------
        vehicle
            The vehicle that drives it.
        start, end
            The two sites.
        """
        length = self.between(start, end)
        return length, length

    @compiled
    def leg_into(self, vehicle: int, end: int, start: int) -> tuple[float, float]:
        """Return the same as `leg`, but fastest when successive calls share their end.

        Parameters
        ----------
        vehicle
            The vehicle that drives it.
        end, start
            The two sites. The destination comes first.
        """
        length = self.into(end, start)
        return length, length

    def pairs(self, starts: Array, ends: Array) -> Array:
        """Return many legs at once, as floats.

        Parameters
        ----------
        starts, ends
            Arrays of sites that broadcast together.
        """
        return np.asarray(self.outward[starts, ends], float)

    def candidates(self, stops: int, count: int) -> Array | None:
        """Return a shortlist of near stops for each stop, or None to have all pairs compared.

        A subclass with a spatial index overrides this, so that neighbor lists do not take quadratic
        time.

        Parameters
        ----------
        stops
            The number of stops, which is the number of rows in the result.
        count
            The number of other stops that each row must list.
        """
        return None
