"""The traveling salesman problem."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_tsp import _construction, _moves
from hillwalk_tsp._problem import Tsp

__all__ = ["Tsp"]


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"tsp": Tsp}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"nearest-neighbor": _construction.NearestNeighbor}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"two-opt": _moves.TwoOpt, "or-opt": _moves.OrOpt, "double-bridge": _moves.DoubleBridge}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
