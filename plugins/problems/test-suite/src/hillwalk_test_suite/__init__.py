"""Test suite reduction."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_test_suite._baselines import Blended, Successive
from hillwalk_test_suite._problem import Suite


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"test-suite": Suite}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"successive": Successive, "blended": Blended}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
