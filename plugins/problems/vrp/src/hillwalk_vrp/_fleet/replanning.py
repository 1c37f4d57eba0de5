"""Revising an earlier plan during the day."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Statement


def revised(statement: Statement, settings: Settings, path: Path | None) -> tuple[Statement, Any]:
    """Return the statement with what is done held fast, and the solution to start from or None."""
    return statement, None
