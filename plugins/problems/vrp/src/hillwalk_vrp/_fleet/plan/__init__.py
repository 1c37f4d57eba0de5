"""The plan that a dispatcher hands over."""

from pathlib import Path
from typing import Any

from hillwalk import Description


def describe(day: Any, routes: Any) -> Description:
    return Description()


def explain(day: Any, routes: Any) -> list[str]:
    return []


def draw(day: Any, routes: Any, axes: Any) -> None:
    raise NotImplementedError


def format_plan(day: Any, routes: Any, suffix: str) -> str:
    raise NotImplementedError


def read_visits(day: Any, path: Path, codepage: Any) -> Any:
    raise NotImplementedError
