"""A traveling salesman problem that changes while it is solved."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_changing_tsp._problem import ChangingTsp


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"changing-tsp": ChangingTsp}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
