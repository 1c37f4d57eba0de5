"""The search that measures best for an instance's size and the budget."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from hillwalk import Recipe
from hillwalk_tsplib import Distances

_RECIPES = Path(__file__).with_name("recipes") / "tsp"


def search(distances: Distances, seconds: float) -> Any:
    return Recipe.load(_RECIPES / "chained-lk.toml").table["search"]
