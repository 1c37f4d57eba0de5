"""A scheduler that users configure with formulas over their own tables."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_scheduler._problem import Scheduler


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"scheduler": Scheduler}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
