"""Naming, before the search, what keeps an instance from having a schedule."""

from hillwalk_schedules._diagnosis.obstacles import check_instance
from hillwalk_schedules._diagnosis.validity import check_statement

__all__ = ["check_instance", "check_statement"]
