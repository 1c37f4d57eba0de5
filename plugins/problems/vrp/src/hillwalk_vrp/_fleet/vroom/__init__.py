"""VROOM's requests and replies."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hillwalk import parse_json, read_text
from hillwalk_tables import peek_text
from hillwalk_vrp._fleet.settings import Settings
from hillwalk_vrp._fleet.statement import Statement
from hillwalk_vrp._fleet.vroom.reply import format_reply
from hillwalk_vrp._fleet.vroom.request import statement_of
from hillwalk_vrp._fleet.vroom.source import grain_of
from hillwalk_vrp._fleet.vroom.steps import given_start, is_reply, routes_in_reply

__all__ = [
    "SUFFIXES",
    "format_reply",
    "given_start",
    "grain_of",
    "is_reply",
    "is_request",
    "load_request",
    "looks_like_request",
    "read_request",
    "routes_in_reply",
]

SUFFIXES = (".vroom",)


def looks_like_request(path: Path) -> bool:
    """Say whether a file holds a JSON object, which no other form of instance does."""
    return peek_text(path).lstrip().startswith("{")


def is_request(data: Any) -> bool:
    if not isinstance(data, Mapping):
        return False
    return "jobs" in data or "shipments" in data or isinstance(data.get("vehicles"), list)


def read_request(path: Path, settings: Settings) -> Statement:
    return statement_of(parse_json(read_text(path, settings.codepage), path), settings, path)


def load_request(data: Any, settings: Settings) -> Statement:
    return statement_of(data, settings, None)
