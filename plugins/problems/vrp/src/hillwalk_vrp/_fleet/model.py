"""Stating a day by Python calls."""

from __future__ import annotations

from typing import Any

from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Statement


def load(data: Any, settings: Settings) -> Statement:
    raise NotImplementedError
