"""A planner's tables."""

from pathlib import Path
from typing import Any

EXAMPLE: Any = None
FULL_EXAMPLE: Any = None
LAYOUTS: Any = ()


def read_tables(path: Path, settings: Any) -> Any:
    raise NotImplementedError
