"""A workbook stores dates, times and durations as days. Only a cell's format tells them apart."""

from __future__ import annotations

import datetime
import enum
import re

_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general')
# A number of days below this is a duration, whatever its format: no plan is for the year 1902.
_FIRST_DATE = 1000


class Shown(enum.Flag):
    """What a number format shows."""

    NUMBER = 0
    DATE = enum.auto()
    TIME = enum.auto()
    ELAPSED = enum.auto()


# The formats that ECMA-376 numbers rather than spells out, the East Asian ones included.
_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 55), 57, 58], Shown.DATE),
    **dict.fromkeys([*range(18, 22), *range(32, 36), 45, 47, 55, 56], Shown.TIME),
    22: Shown.DATE | Shown.TIME,
    46: Shown.TIME | Shown.ELAPSED,
}


def shown_by(number: int, code: str | None) -> Shown:
    """Classify a number format by its code, or if it has none, by its number."""
    if code is None:
        return _BUILT_IN.get(number, Shown.NUMBER)
    letters = _LITERALS.sub("", code.lower()).split(";")[0]
    shown = Shown.TIME | Shown.ELAPSED if "[" in letters else Shown.NUMBER
    if re.search("[hs]", letters):
        shown |= Shown.TIME
    if re.search("[dy]", letters) or ("m" in letters and not shown):
        shown |= Shown.DATE
    return shown


def text_of(days: float, shown: Shown, from_1904: bool) -> str:
    """Write a date as ISO 8601 does, and a time or a duration as hours that may pass 24."""
    milliseconds = round(days * 86_400_000)
    is_short = days < (_FIRST_DATE if Shown.TIME in shown else 1)
    if is_short or Shown.ELAPSED in shown:
        minutes, rest = divmod(abs(milliseconds), 60_000)
        seconds = f"{rest / 1000:06.3f}".removesuffix(".000")
        return f"{'-' * (days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds}"
    # The 1900 system counts a 29 February 1900, so its first 59 days start a day later.
    epoch = (1904, 1, 1) if from_1904 else (1899, 12, 30 + (days < 60))
    try:
        moment = datetime.datetime(*epoch) + datetime.timedelta(milliseconds=milliseconds)
    except OverflowError:
        return "#VALUE!"
    return str(moment if Shown.TIME in shown or days % 1 else moment.date())
