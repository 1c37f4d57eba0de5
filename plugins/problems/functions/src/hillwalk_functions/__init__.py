"""Continuous test functions with noise, and functions of your own."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_functions._problem import Functions


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"functions": Functions}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
