"""Ambulance relocation."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_ambulance import _constructions, _moves, _problems


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"ambulance": _problems.Ambulance, "ambulance-coverage": _problems.AmbulanceCoverage}


@hookimpl
def hillwalk_construction() -> Parts:
    return {
        "nested": _constructions.Nested,
        "by-slot": _constructions.BySlot,
        "by-path": _constructions.ByPath,
        "ascending": _constructions.Ascending,
    }


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"restaff": _moves.Restaff, "restaff-run": _moves.RestaffRun}


@hookimpl
def hillwalk_recombination() -> Parts:
    return {"by-state": _moves.ByState}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
