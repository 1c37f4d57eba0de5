"""Capacitated arc routing."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_carp._problem import Carp


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"carp": Carp}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
