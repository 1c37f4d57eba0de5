"""Facility location over several periods and levels."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_location import _parts
from hillwalk_location._choosing import CommonSites, RandomSites
from hillwalk_location._problem import Location
from hillwalk_location._reassign import Reassign


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"location": Location}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"random-sites": RandomSites}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"window": _parts.Window, "hand-over": _parts.HandOver, "reassign": Reassign}


@hookimpl
def hillwalk_recombination() -> Parts:
    return {"period-cut": _parts.PeriodCut, "common-sites": CommonSites}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
