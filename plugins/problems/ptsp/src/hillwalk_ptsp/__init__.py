"""The probabilistic traveling salesman problem."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_ptsp._problem import Ptsp


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"ptsp": Ptsp}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
