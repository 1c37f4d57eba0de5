"""What is left of the stocks over time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hillwalk import Array, Record, compiled
from hillwalk_schedules._rows import Rows
from hillwalk_schedules._statement import Mode, Statement


class Stocks(Record):
    """Each stock's time is cut into *epochs*, which begin at 0 and at its deliveries.

    The state is an array ``spare``: for each epoch, what is left at its end. A task can start in an
    epoch if it and all later ones can spare what the task takes. What a stock lacks altogether
    shows as a negative spare of its last epoch.

    Attributes
    ----------
    epochs
        For each stock, the times at which its epochs begin.
    taken, units
        For each mode, the stocks that it takes from, and how much.
    """

    short_loops = True

    def __init__(self, statement: Statement, modes: Sequence[Mode]) -> None:
        self.taken = Rows([[stock for stock, _ in mode.stocks] for mode in modes])
        self.units = np.array([units for mode in modes for _, units in mode.stocks], np.int64)
        stocks = statement.stocks
        self.epochs = Rows([sorted({0, *(max(t, 0) for t, _ in x.deliveries)}) for x in stocks])
        self.scales = np.array([stock.scale for stock in stocks], float)
        self.at_first = np.zeros(len(self.epochs.items), np.int64)
        changes = [(x, *each) for x, stock in enumerate(stocks) for each in stock.deliveries]
        for task in statement.tasks:
            if task.fixed:
                taken = task.modes[task.fixed.mode].stocks
                changes += [(stock, task.fixed.start, -units) for stock, units in taken]
        for stock, time, units in changes:
            first, last = self.epochs.starts[stock : stock + 2]
            passed = np.searchsorted(self.epochs.items[first:last], max(time, 0), "right")
            self.at_first[first + passed - 1 : last] += units
        self.at_first = self.at_first.clip(0)

    @compiled
    def ready(self, spare: Array, mode: int) -> int:
        """Return the first time at which the stocks can supply a mode, or their last delivery."""
        time = 0
        for index in range(self.taken.begin(mode), self.taken.end(mode)):
            stock = self.taken.at(index)
            last = self.epochs.end(stock) - 1
            epoch = last
            while epoch >= self.epochs.begin(stock) and spare[epoch] >= self.units[index]:
                epoch -= 1
            time = max(time, self.epochs.at(min(epoch + 1, last)))
        return time

    @compiled
    def book(self, spare: Array, mode: int, start: int, sign: int) -> None:
        """Take what a mode needs at its start. A sign of -1 gives it back."""
        for index in range(self.taken.begin(mode), self.taken.end(mode)):
            stock = self.taken.at(index)
            for epoch in range(self.epochs.end(stock) - 1, self.epochs.begin(stock) - 1, -1):
                spare[epoch] -= sign * self.units[index]
                if self.epochs.at(epoch) <= start:
                    break

    @compiled
    def shortage(self, spare: Array) -> float:
        total = 0.0
        for stock in range(len(self.scales)):
            total += max(0, -spare[self.epochs.end(stock) - 1]) / self.scales[stock]
        return total
