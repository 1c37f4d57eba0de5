"""A schedule in its users' words, and the way back from them."""

from hillwalk_schedules._plan.description import describe, explain, format_plan
from hillwalk_schedules._plan.picture import draw
from hillwalk_schedules._plan.solutions import checked_values, exported, parse, read_solution

__all__ = [
    "checked_values",
    "describe",
    "draw",
    "explain",
    "exported",
    "format_plan",
    "parse",
    "read_solution",
]
