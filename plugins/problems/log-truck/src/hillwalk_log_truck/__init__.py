"""Log-truck scheduling: full loads from forest stores to mills."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_log_truck._problem import LogTruck


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"log-truck": LogTruck}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
