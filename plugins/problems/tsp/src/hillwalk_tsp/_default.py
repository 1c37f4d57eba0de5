"""The search that measures best for an instance's size and the budget."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from hillwalk import Recipe

_RECIPES = Path(__file__).with_name("recipes") / "tsp"
_MOST_CITIES_BRED = 2**22  # in all members together, which keeps checkpoints small


def search(size: int, seconds: float) -> Any:
    """Choose edge assembly if there is time for it to converge, and else kicks.

    Without a time limit the budget is a count, and a kick is the step that people expect to count.
    """
    if not (size / 5000) ** 1.5 <= seconds < math.inf:
        return Recipe.load(_RECIPES / "chained-lk.toml").table["search"]
    table = Recipe.load(_RECIPES / "eax.toml").table["search"]
    return table | {"population": min(table["population"], max(30, _MOST_CITIES_BRED // size))}
