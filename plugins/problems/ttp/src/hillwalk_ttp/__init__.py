"""The traveling tournament."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_ttp import _building, _moves, _rotation
from hillwalk_ttp._problem import Tournament


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"ttp": Tournament}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"circle": _building.Circle}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {
        "swap-homes": _moves.SwapHomes,
        "swap-teams": _moves.SwapTeams,
        "swap-rounds": _moves.SwapRounds,
        "partial-rounds": _moves.PartialRounds,
        "partial-teams": _moves.PartialTeams,
        "rotate-game": _rotation.RotateGame,
    }


@hookimpl
def hillwalk_recombination() -> Parts:
    return {"venues": _building.Venues}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
