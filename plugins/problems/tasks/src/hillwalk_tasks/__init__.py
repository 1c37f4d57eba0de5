"""Tasks for roles whose stress rises with their load."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_tasks._problem import Tasks


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"tasks": Tasks}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
