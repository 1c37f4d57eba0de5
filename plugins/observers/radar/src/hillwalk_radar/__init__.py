"""The Distance Radar, and rules that act on what it sees. Halim and Lau's visual diagnosis."""

from hillwalk import Part, Parts, hookimpl
from hillwalk_radar import _actions, _conditions
from hillwalk_radar._observer import Radar
from hillwalk_radar._rule import Action, Condition, Rule
from hillwalk_radar._screen import Screen

__all__ = ["Action", "Condition", "Screen"]


@hookimpl
def hillwalk_observer() -> Parts:
    return {"radar": Radar}


@hookimpl
def hillwalk_parts() -> list[tuple[str, type[Part]]]:
    return [
        ("rule", Rule),
        ("cycling", _conditions.Cycling),
        ("far", _conditions.Far),
        ("passive", _conditions.Passive),
        ("aggressive", _conditions.Aggressive),
        ("no-progress", _conditions.NoProgress),
        ("near-best", _conditions.NearBest),
        ("scale", _actions.Scale),
        ("restart", _actions.Restart),
        ("nothing", Action),
    ]
