"""Staff rosters, as a model."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_roster._extension import RosterModel
from hillwalk_roster._problem import Roster

__all__ = ["RosterModel"]


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"roster": Roster}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
