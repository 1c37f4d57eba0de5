"""The default search of a scheduling problem, which follows from the rules that it has."""

from __future__ import annotations

from typing import Any

from hillwalk_schedules._decoding.objective import EARLINESS, Objective
from hillwalk_schedules._graph.eligibility import obstacle
from hillwalk_schedules._instance import Instance


def parts(instance: Instance, terms: Objective) -> dict[str, Any]:
    """Name the parts for the slots that a recipe leaves out."""
    is_plain = obstacle(instance, terms) is None
    return {
        "construction": "schedules:dispatch",
        "neighborhood": "schedules:critical-task" if is_plain else order_moves(instance, terms),
        "recombination": "schedules:time-window",
    }


def search(instance: Instance, terms: Objective) -> dict[str, Any]:
    """Return the recipe table of the search that suits an instance."""
    if obstacle(instance, terms) is None:
        return _relinked_tabu()
    if _is_plain_project(instance, terms):
        return _justified_population()
    return _annealing(instance, terms)


def _is_plain_project(instance: Instance, terms: Objective) -> bool:
    has_one_mode = len(instance.usable.items) == instance.size
    is_steady = not instance.has_calendars and len(instance.capacities.free) <= 2
    has_others = instance.has_machines or instance.has_choices
    return terms.is_makespan() and has_one_mode and is_steady and not has_others


def _relinked_tabu() -> dict[str, Any]:
    return {
        "use": "genetic:genetic",
        "scheme": "genetic:ring",
        "population": 30,
        "start_population": 4,
        "restart": 3,
        "crossover_rate": 1,
        "mutation_rate": 0,
        "recombination": {
            "use": "grasp:path-relinking",
            "choices": 1,
            "margin": 0.35,
            "both_ways": False,
        },
        "improver": {
            "use": "tabu:tabu",
            "unit": "log",
            "tenure": 0.4,
            "spread": 0.7,
            "forcing": 0,
            "termination": {"stagnation": 400, "per": "item"},
        },
    }


def _justified_population() -> dict[str, Any]:
    return {
        "use": "genetic:genetic",
        "scheme": "genetic:ring",
        "population": 2000,
        "start_population": 20,
        "restart": 10,
        "crossover_rate": 1,
        "mutation_rate": 1,
        "mutation": "schedules:justify",
        "distinct": False,
    }


def order_moves(instance: Instance, terms: Objective) -> list[dict[str, Any]]:
    """List the moves on the order that an instance has use for."""
    needs_holds = terms.counts(EARLINESS) or instance.has_ties or bool(terms.rules)
    weights = {
        "shift-task": 1.0,
        "swap-tasks": 0.5,
        "shift-job": 0.2 * (len(terms.due) > 1),
        "change-option": 0.1 * instance.has_choices,
        "sort-tasks": 0.05,
    }
    moves = [{"use": f"schedules:{x}", "weight": weight} for x, weight in weights.items() if weight]
    holds = {"weight": 0.5 if needs_holds else 0.05, "sets_holds": needs_holds}
    return [*moves, {"use": "schedules:hold-task", **holds}]


def _annealing(instance: Instance, terms: Objective) -> dict[str, Any]:
    acceptance: dict[str, Any] = {"use": "anneal:steered-cooling"}
    if terms.has_limits or terms.rules:
        acceptance = {"use": "penalties:balanced-penalty", "of": acceptance}
    return {
        "use": "anneal:anneal",
        "neighborhood": order_moves(instance, terms),
        "acceptance": acceptance,
    }
