"""The clock: how compiled code learns that it should pause or stop."""

from __future__ import annotations

import numpy as np

from hillwalk._link.kernel import compiled
from hillwalk._link.record import Record
from hillwalk._values.score import Array

# Indices into Clock.flags.
PAUSE = 0
EXPIRY = 1
OVERDUE = 2


@compiled
def is_raised(flags: Array, index: int) -> bool:
    """Read a flag that another thread may set. Compiled code uses an atomic load for this."""
    return bool(flags[index])


class Clock(Record):
    """A run's elapsed time, and the flags that its timer thread sets.

    Compiled code never reads the system clock. It runs in short *slices*, and polls these flags to
    learn when to return to Python.

    Attributes
    ----------
    seconds
        The run's elapsed time when the current slice began, excluding compilation.
    """

    __public__ = "seconds paused expired overdue"

    def __init__(self) -> None:
        self.seconds = 0.0
        self.flags = np.zeros(3, np.int64)

    @compiled
    def paused(self) -> bool:
        """Say whether the slice is over. A search then returns, and is called again later."""
        return is_raised(self.flags, PAUSE)

    @compiled
    def expired(self) -> bool:
        """Say whether the run is over. A long construction should then finish quickly."""
        return is_raised(self.flags, EXPIRY)

    @compiled
    def overdue(self) -> bool:
        """Say whether a long step must be cut short, which is when `time_left` reaches 0.

        That happens when the run is over, or half a second after an interrupt. If a step is cut
        short, the resumed run can differ from an uninterrupted one.
        """
        return is_raised(self.flags, EXPIRY) or is_raised(self.flags, OVERDUE)
