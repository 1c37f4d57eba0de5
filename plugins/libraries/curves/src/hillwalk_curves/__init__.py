"""Penalty functions that never fall, from a table's rows: a named shape, or points."""

from hillwalk_curves._curves import Curves
from hillwalk_curves._table import COLUMNS, HEADINGS, read_curves

__all__ = ["COLUMNS", "HEADINGS", "Curves", "read_curves"]
