"""Real shops, with alternative machines, setups, shifts, operators and due dates."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_shop._model import ShopModel
from hillwalk_shop._problem import Shop

__all__ = ["Shop", "ShopModel"]


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"shop": Shop}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
