"""Simulated annealing and its relatives: one search loop, and a choice of acceptance rules."""

from hillwalk import Parts, hookimpl
from hillwalk_anneal import (
    _best_of,
    _favoring,
    _feedback,
    _levels,
    _metropolis,
    _search,
    _steered,
    _walk,
)


@hookimpl
def hillwalk_search() -> Parts:
    return {"anneal": _search.Anneal}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {"best-of": _best_of.BestOf, "favoring": _favoring.Favoring}


@hookimpl
def hillwalk_acceptance() -> Parts:
    return {
        "metropolis": _metropolis.Metropolis,
        "steered-cooling": _steered.SteeredCooling,
        "target-acceptance": _feedback.TargetAcceptance,
        "polynomial-cooling": _feedback.PolynomialCooling,
        "equilibrium-cooling": _feedback.EquilibriumCooling,
        "walk-cooling": _walk.WalkCooling,
        "threshold": _levels.Threshold,
        "late-acceptance": _levels.LateAcceptance,
        "great-deluge": _levels.GreatDeluge,
        "widening": _levels.Widening,
    }
