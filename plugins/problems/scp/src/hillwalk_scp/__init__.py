"""Set covering."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_scp._problem import Scp


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"scp": Scp}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
