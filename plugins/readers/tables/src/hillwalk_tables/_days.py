"""Days in words: lists of weekdays, and dates with the name of a month."""

from __future__ import annotations

import contextlib
import datetime
import re

from hillwalk_tables._vocabulary import folded

_WEEKDAYS = ("mondays", "tuesdays", "wednesdays", "thursdays", "fridays", "saturdays", "sundays")
_RANGE = re.compile(r"\s*(?:\.\.|-|\u2013|\bto\b)\s*")
_GROUPS = {
    **dict.fromkeys(("", "all", "daily", "every day", "everyday"), range(7)),
    **dict.fromkeys(("weekday", "weekdays"), range(5)),
    **dict.fromkeys(("weekend", "weekends"), range(5, 7)),
}
_FORMS = ("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d %Y", "%B %d %Y")
_DATE_AND_TIME = re.compile(r"(.*?)(?:,?( \d\d?:\d\d.*))?", re.DOTALL)


def weekdays_in(text: str) -> set[int] | None:
    """Return the weekdays that ``text`` lists, with 0 for Monday, or None if it has anything else.

    It can have ranges such as Mon-Fri. A blank stands for every day.
    """
    weekdays: set[int] = set()
    items = [item for item in re.split(r"[;|,\n]", text) if item.strip()]
    for item in map(folded, items or [""]):
        ends = [_weekday(end) for end in _RANGE.split(item)]
        first = ends[0]
        last = ends[-1]
        if item in _GROUPS:
            weekdays.update(_GROUPS[item])
        elif first is None or last is None or len(ends) > 2:
            return None
        else:
            weekdays.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return weekdays


def _weekday(word: str) -> int | None:
    fitting = (index for index, name in enumerate(_WEEKDAYS) if name.startswith(word))
    return next(fitting, None) if len(word) > 1 else None


def in_figures(text: str) -> str:
    """Drop any weekday before the date in ``text``, and write one such as 8 Mar 2027 in figures.

    A time of day after the date stays, and so does text that is no date.
    """
    first, *rest = re.split(r"[.,]? +", text, maxsplit=1)
    text = rest[0] if rest and _weekday(first.lower()) is not None else text
    found = _DATE_AND_TIME.fullmatch(text)
    assert found is not None
    for form in _FORMS if re.search("[A-Za-z]{3}", found[1]) else ():
        with contextlib.suppress(ValueError):
            date = datetime.datetime.strptime(found[1].replace(",", ""), form).date()
            return f"{date}{found[2] or ''}"
    return text
