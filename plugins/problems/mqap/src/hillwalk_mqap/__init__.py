"""The quadratic assignment problem with several objectives."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_mqap._problem import Mqap


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"mqap": Mqap}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
