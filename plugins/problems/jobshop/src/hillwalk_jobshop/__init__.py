"""The job shop, by its makespan or by its worst breakdown."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_jobshop import _constructions, _moves
from hillwalk_jobshop._benchmarks import published_jobs
from hillwalk_jobshop._breakdown import Breakdown
from hillwalk_jobshop._problem import Jobshop

__all__ = ["published_jobs"]


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"jobshop": Jobshop, "jobshop-breakdown": Breakdown}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"active": _constructions.Active, "climbed": _constructions.Climbed}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {
        "critical-block": _moves.CriticalBlock,
        "tight-swap": _moves.TightSwap,
        "shift-and-climb": _moves.ShiftAndClimb,
    }


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
