"""The default search of a scheduling problem, which follows from the rules that it has."""

from __future__ import annotations

import math
from typing import Any

from hillwalk_schedules._decoding.objective import EARLINESS, Objective
from hillwalk_schedules._graph.eligibility import obstacle
from hillwalk_schedules._instance import Instance

# A sweep is as many moves as there are tasks. The budget in sweeps is only estimated, from about
# what it takes to place one task, and so does not depend on the machine that runs the search.
_SECONDS_PER_TASK = 1.5e-8
_SLOWDOWN_BY_POOLS_OR_TIES = 3
_USUAL_SECONDS = 10.0
_FEW_SWEEPS = 500  # with fewer, annealing cannot recover from a warm start
_AMPLE_SWEEPS = 60_000  # with more, it gains no more, and a population does
_ANNEALING_SHARE = 0.4

_POPULATION = {"use": "genetic:genetic", "scheme": "genetic:ring", "crossover_rate": 1}


def parts(instance: Instance, terms: Objective) -> dict[str, Any]:
    """Name the parts for the slots that a recipe leaves out."""
    is_plain = obstacle(instance, terms) is None
    return {
        "construction": "schedules:dispatch",
        "neighborhood": "schedules:critical-task" if is_plain else _order_moves(instance, terms),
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
    if sweeps < _AMPLE_SWEEPS or seconds == math.inf:
        return annealing
    first = annealing | {"termination": {"seconds": _ANNEALING_SHARE * seconds}}
    second = _annealed_population(instance, terms) | {
        "termination": {"seconds": (1 - _ANNEALING_SHARE) * seconds}
    }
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
    brief = _annealing(instance, terms, 0) | {"termination": {"iterations": 8, "per": "item"}}
    return _POPULATION | {
        "population": 500,
        "start_population": 10,
        "restart": 3,
        "recombination": "schedules:job-mix",
        "mutation": "schedules:shift-task",
        "mutation_rate": 0,
        "improver": brief,
    }


def _annealing(instance: Instance, terms: Objective, sweeps: float) -> dict[str, Any]:
    warmth = 0.002 if sweeps < _FEW_SWEEPS else 0.02
    acceptance: dict[str, Any] = {"use": "anneal:steered-cooling", "start_acceptance": warmth}
    if terms.has_limits or terms.rules:
        acceptance = {"use": "penalties:balanced-penalty", "of": acceptance}
    is_rigid = 0 < sweeps < _FEW_SWEEPS and instance.has_pools
    moves = _order_moves(instance, terms, redispatch=0.02 if is_rigid else 0.002)
    return {"use": "anneal:anneal", "neighborhood": moves, "acceptance": acceptance}


def _order_moves(
    instance: Instance, terms: Objective, redispatch: float = 0.002
) -> list[dict[str, Any]]:
    """List the moves on the order that an instance has use for."""
    needs_holds = terms.counts(EARLINESS) or instance.fills_gaps or instance.has_ties
    needs_holds = needs_holds or bool(terms.rules)
    weights = {
        "shift-task": 1.0,
        "swap-tasks": 0.5,
        "shift-job": 0.2 * (len(terms.due) > 1),
        "justify": 0.2 * (instance.has_pools and not instance.has_machines),
        "change-option": 0.1 * instance.has_choices,
        "sort-tasks": 0.05,
        "redispatch": redispatch,
    }
    moves = [{"use": f"schedules:{x}", "weight": weight} for x, weight in weights.items() if weight]
    holds = {"weight": 0.5 if needs_holds else 0.05, "sets_holds": needs_holds}
    return [*moves, {"use": "schedules:hold-task", **holds}]
