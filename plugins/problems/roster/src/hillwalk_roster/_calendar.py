"""The days of a roster's period. Day 0 is its first, and the previous period's are negative."""

from __future__ import annotations

import dataclasses
import datetime

import numpy as np

from hillwalk import Array

MINUTES_A_DAY = 24 * 60
MOST_DAYS = 1000
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
SATURDAY = 5
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclasses.dataclass(frozen=True)
class Calendar:
    """A period. Without a ``first`` date it begins on a Monday, and its days go by number."""

    days: int
    first: datetime.date | None = None

    def weekday(self, day: int) -> int:
        """Give a day's place in its week, where Monday is 0."""
        return (day + (self.first.weekday() if self.first else 0)) % 7

    def cell(self, day: int) -> datetime.date | int:
        """Give a day as a table has it: its date, or else its number."""
        return self.first + datetime.timedelta(days=day) if self.first else day

    def label(self, day: int) -> str:
        """Name a day, as in "Mon 1 Mar". A spreadsheet program leaves such a heading as text."""
        weekday = WEEKDAYS[self.weekday(day)][:3]
        date = self.cell(day)
        if isinstance(date, int):
            return f"{weekday} {date}"
        return f"{weekday} {date.day} {_MONTHS[date.month - 1]}"

    def span(self, first: int, last: int) -> str:
        """Say when something is, as in "on Mon 1 Mar" or "from Mon 1 Mar to Wed 3 Mar"."""
        if first == last:
            return f"on {self.label(first)}"
        return f"from {self.label(first)} to {self.label(last)}"

    def mondays(self) -> range:
        """Give the first day of each week that has a day in the period."""
        return range(-self.weekday(0), self.days, 7)

    def saturdays(self) -> Array:
        """Give the first day of each weekend that has a day in the period."""
        saturdays = np.array(self.mondays()) + SATURDAY
        within: Array = saturdays[saturdays < self.days]
        return within

    def weekend_days(self) -> tuple[Array, Array]:
        """Give each weekend's first and last day in the period. At an end they can be one day."""
        saturdays = self.saturdays()
        return np.maximum(saturdays, 0), np.minimum(saturdays + 1, self.days - 1)
