"""The tables of a shop, and their columns."""

from hillwalk_shop._tables.declared.plant import (
    DAYS,
    DOWNTIME,
    HOLIDAYS,
    MACHINES,
    OPERATORS,
    SETUP_GRID,
    SETUP_ROWS,
    SHIFTS,
    STOCKS,
    TOOLS,
)
from hillwalk_shop._tables.declared.work import JOBS, ROUTING

__all__ = [
    "DAYS",
    "DOWNTIME",
    "HOLIDAYS",
    "JOBS",
    "LAYOUTS",
    "MACHINES",
    "OPERATORS",
    "ROUTING",
    "SETUP_GRID",
    "SETUP_ROWS",
    "SHIFTS",
    "STOCKS",
    "TOOLS",
]

LAYOUTS = (
    ROUTING,
    JOBS,
    MACHINES,
    SHIFTS,
    SETUP_ROWS,
    SETUP_GRID,
    DAYS,
    HOLIDAYS,
    DOWNTIME,
    OPERATORS,
    TOOLS,
    STOCKS,
)
