"""Short lists of things, for messages."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk import quote

_MOST_LISTED = 12
_MOST_NAMED = 100


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """Join words as a sentence does. A long list keeps both of its ends.

    Parameters
    ----------
    words
        The words.
    conjunction
        What stands before the last.
    """
    if len(words) > _MOST_LISTED + 1:
        half = _MOST_LISTED // 2
        words = [*words[:half], f"{len(words) - _MOST_LISTED:,} more", *words[-half:]]
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def named(noun: str, names: Sequence[str]) -> str:
    """Give a phrase such as ``the columns "a" and "b"``. It has up to a hundred of the names."""
    more = [f"{len(names) - _MOST_NAMED:,} more"] * (len(names) > _MOST_NAMED)
    *others, last = [*map(quote, names[:_MOST_NAMED]), *more]
    return f"the {noun}s {', '.join(others)} and {last}" if others else f"the {noun} {last}"


def lines_in_words(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {listed(list(map(str, lines)))}"
