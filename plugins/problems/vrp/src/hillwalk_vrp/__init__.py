"""Vehicle routing with capacities, and with time windows."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_vrp._problems import Cvrp, Vrptw


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"cvrp": Cvrp, "vrptw": Vrptw}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
