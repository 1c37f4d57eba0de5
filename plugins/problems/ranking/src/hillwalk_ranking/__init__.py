"""Rankings from preferences: the linear ordering problem."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_ranking import _baselines, _moves
from hillwalk_ranking._problem import Ranking


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"ranking": Ranking}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"voting": _baselines.Voting, "by-score": _baselines.ByScore}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {
        "reinsert": _moves.Reinsert,
        "best-place": _moves.BestPlace,
        "weighted-swap": _moves.WeightedSwap,
    }


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
