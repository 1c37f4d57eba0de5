"""The traveling salesman problem."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_tsp import _by_leg, _construction, _moves
from hillwalk_tsp._places import Places
from hillwalk_tsp._problem import Tsp
from hillwalk_tsp._skipping import SkippingTsp

__all__ = ["Places", "SkippingTsp", "Tsp"]


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"tsp": Tsp}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"nearest-neighbor": _construction.NearestNeighbor, "by-leg": _by_leg.ByLeg}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"two-opt": _moves.TwoOpt, "or-opt": _moves.OrOpt, "double-bridge": _moves.DoubleBridge}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
