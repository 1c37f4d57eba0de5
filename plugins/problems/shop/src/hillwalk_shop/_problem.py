"""The problem ``shop``."""

from __future__ import annotations

from hillwalk_schedules import Scheduling


class Shop(Scheduling):
    """Real shops, with alternative machines, setups, shifts, operators and due dates."""
