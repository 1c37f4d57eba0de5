"""The colored part of a table, such as the days of a roster."""

from __future__ import annotations

from typing import NamedTuple

from hillwalk import PlanTable, show_cell

_LONGEST_LEVEL_WORD = 5  # in characters; a longer word in a heading would widen a narrow column
_DARKEST_UNDER_BLACK = 0.179  # at this luminance, black and white text have the same contrast


class Paint(NamedTuple):
    """The colors of a cell and of its text."""

    fill: str
    ink: str


class Grid(NamedTuple):
    """The indexes of the colored columns, and the paint of each text in them.

    ``is_turned`` says whether their headings run upward, which keeps the columns narrow.
    """

    columns: list[int]
    paints: dict[str, Paint]
    is_turned: bool


def grid_of(table: PlanTable) -> Grid:
    """Find the columns that hold a colored text, or only what stands beside one, such as blanks."""
    if not table.colors:
        return Grid([], {}, is_turned=False)
    plain = {*table.columns[:1], *table.by, *table.given, *filter(table.units.get, table.units)}
    texts = {
        index: {show_cell(row[index]) for row in table.rows}
        for index, name in enumerate(table.columns)
        if name not in plain
    }
    entries = {"", *table.colors}.union(*(x for x in texts.values() if x & table.colors.keys()))
    columns = [index for index, found in texts.items() if found <= entries]
    words = " ".join(table.columns[index] for index in columns).split()
    room = max(_LONGEST_LEVEL_WORD, max(map(len, entries)) + 2)
    paints = {text: Paint(fill, _ink_on(fill)) for text, fill in table.colors.items()}
    return Grid(columns, paints, is_turned=any(len(word) > room for word in words))


def _ink_on(fill: str) -> str:
    """Choose black or white, whichever has the higher contrast as WCAG defines it."""
    channels = (byte / 255 for byte in bytes.fromhex(fill[1:]))
    red, green, blue = (
        x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return "#000000" if luminance > _DARKEST_UNDER_BLACK else "#ffffff"
