"""Time as compiled code sees it."""

from __future__ import annotations

import numpy as np

from hillwalk._link.kernel import compiled
from hillwalk._link.record import Record
from hillwalk._values.score import Array

PAUSE = 0
EXPIRY = 1
OVERDUE = 2


@compiled
def is_raised(flags: Array, index: int) -> bool:
    """Read a flag that another thread may raise."""
    return bool(flags[index])


class Clock(Record):
    """The run's time, and the flags that a timer thread raises.

    Attributes
    ----------
    seconds
        The time spent when the current slice began, without compilation.
    """

    __public__ = "seconds paused expired overdue"

    def __init__(self) -> None:
        self.seconds = 0.0
        self.flags = np.zeros(3, np.int64)

    @compiled
    def paused(self) -> bool:
        """Say whether the slice is over: a search then returns, and is called again."""
        return is_raised(self.flags, PAUSE)

    @compiled
    def expired(self) -> bool:
        """Say whether the run is over: a long construction then finishes as fast as it can."""
        return is_raised(self.flags, EXPIRY)

    @compiled
    def overdue(self) -> bool:
        """Say whether a long step must end: the run is over, or was interrupted a moment ago.

        This is `time_left` at 0. A run whose step is cut short resumes unlike an unbroken one.
        """
        return is_raised(self.flags, EXPIRY) or is_raised(self.flags, OVERDUE)
