"""Nondecreasing penalty functions, read from a table as named shapes or as breakpoints."""

from hillwalk_curves._curves import Curves
from hillwalk_curves._table import COLUMNS, HEADINGS, read_curves

__all__ = ["COLUMNS", "HEADINGS", "Curves", "read_curves"]
