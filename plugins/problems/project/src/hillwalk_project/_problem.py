"""The problem ``project``."""

from __future__ import annotations

from hillwalk_schedules import Scheduling


class Project(Scheduling):
    """Projects, with precedences, limited resources and working days."""
