"""VROOM's requests and replies."""

from pathlib import Path
from typing import Any

SUFFIXES = (".vroom",)


def looks_like_request(path: Path) -> bool:
    return False


def is_request(data: Any) -> bool:
    return False


def read_request(path: Path, settings: Any) -> Any:
    raise NotImplementedError


def load_request(data: Any, settings: Any) -> Any:
    raise NotImplementedError


def format_reply(day: Any, routes: Any) -> str:
    raise NotImplementedError
