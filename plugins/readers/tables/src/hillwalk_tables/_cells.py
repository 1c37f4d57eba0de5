"""Cells are text. These kinds of text also carry what a workbook knows about the cell."""

from __future__ import annotations

from hillwalk import quote


class Stored(str):
    """The text of a cell that a spreadsheet stores as a number, whose value is not in doubt."""

    __slots__ = ()


class Padded(Stored):
    """A stored whole number that its format shows with zeros in front, as ``shown``."""

    shown: str


class Uncalculated(str):
    """The text of a formula whose value the file does not hold."""

    __slots__ = ()

    def complaint(self) -> str:
        advice = "open the file in a spreadsheet program, recalculate it and save it"
        return f"the formula {quote(self)} has no stored value; {advice}"


class Covered(str):
    """A blank cell that is merged with the cell to its left."""

    __slots__ = ()


COVERED = Covered()
