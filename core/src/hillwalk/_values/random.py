"""The random number generator, which produces the same stream compiled and in plain Python."""

from __future__ import annotations

import contextlib
import hashlib
import math
from collections.abc import Iterator

from hillwalk._link.kernel import compiled
from hillwalk._link.record import Record
from hillwalk._values.score import Array, nonnegative

_MASK = 2**64 - 1


@compiled
def split_mix(state: int) -> tuple[int, int]:
    """Return SplitMix64's next state, as a signed 64-bit integer, and 63 random bits."""
    following = (state + 0x9E3779B97F4A7C15) & _MASK
    mixed = ((following ^ (following >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
    mixed = ((mixed ^ (mixed >> 27)) * 0x94D049BB133111EB) & _MASK
    return following - (following >> 63 << 64), (mixed ^ (mixed >> 31)) >> 1


class Random(Record):
    """A seeded random number generator (SplitMix64). A run has one, which its parts share.

    Parameters
    ----------
    seed
        Any integer. It is hashed, so that consecutive seeds give unrelated streams.
    """

    __public__ = "__init__ unchanged bits below other uniform normal weighted shuffle"

    def __init__(self, seed: int) -> None:
        digest = hashlib.sha256(str(seed).encode()).digest()
        self.state = int.from_bytes(digest[:8], "little", signed=True)

    @contextlib.contextmanager
    def unchanged(self) -> Iterator[None]:
        """Restore the generator's state at the end of a ``with`` block.

        Use this to evaluate a noisy objective without altering the rest of the run.
        """
        state = self.state
        try:
            yield
        finally:
            self.state = state

    @compiled
    def bits(self) -> int:
        """Draw an integer from 0 to 2**63 - 1."""
        self.state, bits = split_mix(self.state)
        return bits

    @compiled
    def below(self, count: int) -> int:
        """Draw an integer from 0 to ``count - 1``, for a ``count`` of at most 2**31."""
        return nonnegative(((self.bits() >> 31) * count) >> 32)

    @compiled
    def other(self, count: int, taken: int) -> int:
        """Draw an integer from 0 to ``count - 1``, excluding one value.

        Parameters
        ----------
        count
            The size of the range, at least 2.
        taken
            The value in that range to exclude.
        """
        drawn = self.below(count - 1)
        return drawn + (drawn >= taken)

    @compiled
    def uniform(self) -> float:
        """Draw a number from 0 up to, but not including, 1."""
        return (self.bits() >> 10) * 2.0**-53

    @compiled
    def normal(self) -> float:
        """Draw from the standard normal distribution."""
        radius = math.sqrt(-2.0 * math.log(1.0 - self.uniform()))
        return radius * math.cos(2.0 * math.pi * self.uniform())

    @compiled
    def weighted(self, weights: Array, count: int) -> int:
        """Draw an index with probability proportional to its weight.

        The draw is uniform if the weights sum to 0 or to infinity.

        Parameters
        ----------
        weights
            The weights, none of them negative.
        count
            How many of the first weights take part.
        """
        total = 0.0
        for index in range(count):
            total += weights[index]
        if not 0.0 < total < math.inf:
            return self.below(count)
        remaining = self.uniform() * total
        for index in range(count):
            remaining -= weights[index]
            if remaining < 0.0:
                return index
        return count - 1

    @compiled
    def shuffle(self, values: Array) -> None:
        """Shuffle the array ``values`` in place, uniformly at random."""
        for last in range(len(values) - 1, 0, -1):
            chosen = self.below(last + 1)
            values[last], values[chosen] = values[chosen], values[last]
