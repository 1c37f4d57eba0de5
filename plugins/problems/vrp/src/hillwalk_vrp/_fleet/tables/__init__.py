"""A planner's tables."""

from pathlib import Path

from hillwalk_vrp._fleet.tables.declared import LAYOUTS
from hillwalk_vrp._fleet.tables.own_columns import Source
from hillwalk_vrp._fleet.tables.reading import read_tables

__all__ = ["EXAMPLE", "FULL_EXAMPLE", "LAYOUTS", "Source", "read_tables"]

_EXAMPLES = Path(__file__).parents[2] / "examples"
EXAMPLE = _EXAMPLES / "two-depots.csv"
FULL_EXAMPLE = _EXAMPLES / "food-service"
