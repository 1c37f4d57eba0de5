"""Driver scheduling."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_drivers._calibrated import Calibrated
from hillwalk_drivers._problem import Drivers


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"drivers": Drivers}


@hookimpl
def hillwalk_search() -> Parts:
    return {"calibrated": Calibrated}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
