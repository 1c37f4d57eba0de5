"""Vehicles and physicians for the casualties of an incident."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_casualties._dispatch import Dispatch
from hillwalk_casualties._moves import Halves, Requeue
from hillwalk_casualties._problem import Casualties


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"casualties": Casualties}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"dispatch": Dispatch}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"requeue": Requeue}


@hookimpl
def hillwalk_recombination() -> Parts:
    return {"halves": Halves}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
