"""Vehicle routing: with capacities, with time windows, and for real fleets."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_vrp._fleet.model import VrpModel
from hillwalk_vrp._fleet.problem import Vrp
from hillwalk_vrp._problems import Cvrp, Vrptw

__all__ = ["Vrp", "VrpModel"]


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"cvrp": Cvrp, "vrptw": Vrptw, "vrp": Vrp}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
