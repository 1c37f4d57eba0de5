"""The default search of a scheduling problem, which follows from the rules that it has."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from hillwalk_schedules._decoding.instance import Instance
from hillwalk_schedules._decoding.objective import EARLINESS, Objective
from hillwalk_schedules._plain_shop import obstacle

# A sweep is as many moves as there are tasks. The budget in sweeps is only estimated, from about
# what it takes to place one task, and so does not depend on the machine that runs the search.
_SECONDS_PER_TASK = 1.5e-8
_SLOWDOWN_BY_POOLS_OR_TIES = 3
_USUAL_SECONDS = 10.0
_FEW_SWEEPS = 500  # with fewer, annealing cannot recover from a warm start
_AMPLE_SWEEPS = 30_000  # with more, it gains little, and a population gets the rest
_LEAST_SHARE = 0.15  # of the time, for annealing

# The shares of the worsening moves that annealing accepts at first.
_WARM = 0.06
_COLD = 0.002

_POPULATION = {"use": "genetic:genetic", "scheme": "genetic:ring", "crossover_rate": 1}


def parts(instance: Instance, terms: Objective) -> dict[str, Any]:
    """Name the parts for the slots that a recipe leaves out."""
    is_plain = obstacle(instance, terms) is None
    moves = "schedules:critical-task" if is_plain else _order_moves(instance, terms, {})
    return {
        "construction": "schedules:dispatch",
        "neighborhood": moves,
        "recombination": "schedules:time-window",
    }


def search(instance: Instance, terms: Objective, seconds: float) -> dict[str, Any]:
    """Return the recipe table of the search that suits an instance and a time limit."""
    if obstacle(instance, terms) is None:
        return _relinked_tabu(is_flexible=len(instance.usable.items) > instance.size)
    if _is_plain_project(instance, terms):
        return _justified_population()
    slowdown = _SLOWDOWN_BY_POOLS_OR_TIES if instance.has_pools or instance.has_ties else 1
    sweep = _SECONDS_PER_TASK * slowdown * instance.size**2
    sweeps = (seconds if seconds < math.inf else _USUAL_SECONDS) / sweep
    annealing = _annealing(instance, terms, sweeps)
    if sweeps < 2 * _AMPLE_SWEEPS or seconds == math.inf:
        return annealing
    own = max(_AMPLE_SWEEPS * sweep, _LEAST_SHARE * seconds)
    first = annealing | {"termination": {"seconds": own}}
    second = _annealed_population(instance, terms) | {"termination": {"seconds": seconds - own}}
    return {"use": "descent:then", "first": first, "second": second}


def _is_plain_project(instance: Instance, terms: Objective) -> bool:
    has_one_mode = len(instance.usable.items) == instance.size
    is_steady = not instance.has_calendars and len(instance.capacities.free) <= 2
    has_others = instance.has_machines or instance.has_choices
    return terms.is_makespan() and has_one_mode and is_steady and not has_others


def _relinked_tabu(*, is_flexible: bool) -> dict[str, Any]:
    relinking = {"use": "grasp:path-relinking", "choices": 1, "margin": 0.35, "both_ways": False}
    tabu = {
        "use": "tabu:tabu",
        "unit": "log",
        "tenure": 0.25 if is_flexible else 0.4,
        "spread": 0.7,
        "forcing": 0,
        "termination": {"stagnation": 80 if is_flexible else 400, "per": "item"},
    }
    sizes = {"population": 30, "start_population": 4, "restart": 3}
    return _POPULATION | sizes | {"mutation_rate": 0, "recombination": relinking, "improver": tabu}


def _justified_population() -> dict[str, Any]:
    sizes = {"population": 2000, "start_population": 20, "restart": 4}
    justifying = {"mutation": "schedules:justify", "mutation_rate": 1}
    return _POPULATION | sizes | justifying | {"distinct": False}


def _annealed_population(instance: Instance, terms: Objective) -> dict[str, Any]:
    """Return a small population that restarts often, and mostly moves whole jobs.

    Which jobs are late decides most of the cost, and a move of one task seldom changes that.
    """
    moves = _order_moves(instance, terms, {"shift-job": 1.5, "swap-tasks": 0.15}, focus=0.85)
    brief = _cooling(terms, moves, _COLD) | {"termination": {"iterations": 4, "per": "item"}}
    return _POPULATION | {
        "population": 24,
        "restart": 2,
        "recombination": "schedules:job-mix",
        "mutation": "schedules:shift-task",
        "mutation_rate": 0,
        "improver": brief,
    }


def _annealing(instance: Instance, terms: Objective, sweeps: float) -> dict[str, Any]:
    is_short = sweeps < _FEW_SWEEPS
    # A pool passes every delay on to all machines, so small moves then gain least.
    weights = {"redispatch": 0.02} if is_short and instance.has_pools else {}
    return _cooling(terms, _order_moves(instance, terms, weights), _COLD if is_short else _WARM)


def _cooling(terms: Objective, moves: Any, start_acceptance: float) -> dict[str, Any]:
    acceptance = {"use": "anneal:steered-cooling", "start_acceptance": start_acceptance}
    if terms.has_limits or terms.rules:
        acceptance = {"use": "penalties:balanced-penalty", "of": acceptance}
    return {"use": "anneal:anneal", "neighborhood": moves, "acceptance": acceptance}


def _order_moves(
    instance: Instance, terms: Objective, weights: Mapping[str, float], **aiming: float
) -> list[dict[str, Any]]:
    """List the moves on the order that an instance has use for. Some weights may be given."""
    needs_holds = terms.counts(EARLINESS) or instance.fills_gaps or instance.has_ties
    needs_holds = needs_holds or bool(terms.rules)
    has_families = bool(instance.setups.changes.any())
    # Each move's usual weight, whether it applies, and its parameters.
    moves: dict[str, tuple[float, bool, dict[str, Any]]] = {
        "shift-task": (1.0, True, aiming),
        "swap-tasks": (0.5, True, aiming),
        "shift-job": (0.2, len(terms.due) > 1, {}),
        "shift-batch": (0.3, has_families and not instance.has_ties, {}),
        "justify": (0.2, instance.has_pools and not instance.has_machines, {}),
        "change-option": (0.1, instance.has_choices, {}),
        "sort-tasks": (0.05, True, {}),
        "redispatch": (0.002, True, {}),
        "hold-task": (0.5 if needs_holds else 0.05, True, {"sets_holds": needs_holds}),
    }
    return [
        {"use": f"schedules:{name}", "weight": weights.get(name, usual), **parameters}
        for name, (usual, applies, parameters) in moves.items()
        if applies
    ]
