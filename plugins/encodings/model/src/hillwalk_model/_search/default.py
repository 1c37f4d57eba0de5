"""The default search of a model, which follows from its decisions and the form of its rules."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from hillwalk_model._graph.nodes import Constant, Elementwise, Loads, Node, Sum, View
from hillwalk_model._grid.terms import Terms, grid_of
from hillwalk_model._language.decisions import Decision, Independent
from hillwalk_model._language.statement import Statement
from hillwalk_model._lowering.rewriting import is_equality, pair_total
from hillwalk_model._space import BOOLEAN, CHOICE, INTEGER, LISTS, PERMUTATION, kind_of

_FEWEST_DRAWS = 10
_MOST_DRAWS = 100
_TINY = 6  # a model of about this many decisions has time to start hot, and cross any barrier
_LEAST_TABULATED = 0.6
# A larger grid, or the many terms of a Python loop, would take too long to tabulate.
_MOST_CELLS = 2**17
_MOST_TERMS = 300
_SLOW_PENALTY = {"feasible_share": 0.1, "speed": 2e-4}  # the weights of the rules adapt too
_STRONG_WEIGHTS = {"rise": 0.3, "infeasible_decay": 0.007}  # where no cost is weighed against them


def scanned_moves(statement: Statement) -> list[str]:
    """Name the moves that the model's decisions need, all of which can be scanned."""
    kinds = {kind_of(each) for each in statement.decisions.values()}
    names = ["change"] * bool(kinds & {BOOLEAN, INTEGER, CHOICE})
    has_rules = any(not term.sign for term in statement.terms)
    names += ["swap"] * bool(PERMUTATION in kinds or (names and has_rules))
    names += ["insert", "reverse"] * (PERMUTATION in kinds)
    names += ["relocate", "exchange", "reconnect"] * (LISTS in kinds)
    return [f"model:{name}" for name in names]


def default_search(statement: Statement, seconds: float) -> dict[str, Any]:
    """Return the recipe table of the search that suits a model."""
    share = _tabulated_share(statement)
    if share == 1:
        return _row_search(small_moves=1.0)
    if share == 0 or seconds == math.inf:
        return annealing(statement)
    # Rebuilding is far ahead unless what it misses is central, which only a trial can tell.
    half = {"termination": {"seconds": seconds / 2}}
    first = _row_search(small_moves=4.0) | half
    return {"use": "descent:then", "first": first, "second": annealing(statement) | half}


def annealing(statement: Statement) -> dict[str, Any]:
    """Return the recipe table of annealing that tunes itself."""
    has_rules = any(not term.sign for term in statement.terms)
    tightens = has_rules and _counts_values_only(statement)
    weights = _move_weights(statement, tightens)
    moves: Any = [{"use": name, "weight": weight} for name, weight in weights.items()]
    # Only a few of an element's moves are good, however many it has, and hard rules bar most.
    # The target acceptance rates are therefore lower for those models.
    breadth = max(map(_breadth, statement.decisions.values()))
    start = 0.04 if has_rules or breadth > 2 else 0.12
    acceptance: dict[str, Any] = {
        "use": "anneal:steered-cooling",
        "start_acceptance": max(start, min(0.6, _TINY / max(statement.size, 1))),
        "end_acceptance": 1e-4 if has_rules else min(5e-4, 0.003 / breadth),
    }
    if tightens:
        acceptance = {"use": "model:rule-weights", "of": "model:tightening", **_STRONG_WEIGHTS}
    elif has_rules:
        penalty = {"use": "penalties:balanced-penalty", **_SLOW_PENALTY, "of": acceptance}
        acceptance = {"use": "model:rule-weights", "of": penalty}
    return {
        "use": "anneal:anneal",
        "draws": min(max(statement.size, _FEWEST_DRAWS), _MOST_DRAWS),
        "neighborhood": {"use": "anneal:favoring", "of": moves} if moves[1:] else moves[0]["use"],
        "acceptance": acceptance,
    }


def _tabulated_share(statement: Statement) -> float:
    """Return the share of the terms that `rebuild` sees, or 0 if the model does not call for it."""
    grid = grid_of(statement)
    if grid is None or grid.size < statement.size or grid.size == grid.shape[-1]:
        return 0.0
    if len(statement.terms) > _MOST_TERMS or grid.size > _MOST_CELLS:
        return 0.0
    terms = Terms(statement)
    share = terms.known_share()
    return share if share >= _LEAST_TABULATED and terms.has_sequences() else 0.0


def _row_search(small_moves: float) -> dict[str, Any]:
    """Rebuild rows under shared prices. The small moves serve the terms that a rebuild misses."""
    shares = {"swap": 1.0, "blocks": 1.0, "rectangle": 0.5, "change": 0.5}
    moves = [{"use": f"model:{name}", "weight": small_moves * x} for name, x in shares.items()]
    return {
        "use": "anneal:anneal",
        "draws": _FEWEST_DRAWS,
        "neighborhood": ["model:rebuild", *moves],
        "acceptance": "model:shared-prices",
    }


def _move_weights(statement: Statement, tightens: bool) -> dict[str, float]:
    weights = dict.fromkeys(scanned_moves(statement), 1.0)
    arrays = [each for each in statement.decisions.values() if isinstance(each, Independent)]
    kinds = {kind_of(each) for each in arrays}
    if kinds - {BOOLEAN} or any(isinstance(each, Loads) for each in statement.nodes):
        weights.setdefault("model:swap", 1.0)
    if INTEGER in kinds:
        weights["model:transfer"] = 0.5
    if "model:swap" in weights and any(each.ndim > 1 for each in arrays):
        weights |= {"model:blocks": 0.4, "model:rectangle": 0.3}
    counted = {_counted_array(node) for node in statement.nodes}
    sizes = [each.size for each in arrays if each.node in counted and each.size]
    if sizes:  # a merge reads the whole array, so it is drawn that much less often
        weights |= {"model:join": 1.0, "model:merge": min(0.1, 2 / max(sizes))}
    if sizes and tightens:
        weights |= {"model:change": 0.01, "model:join": 0.2}
    if any(_has_conflicts(term.amounts.node) for term in statement.terms if not term.sign):
        weights["model:fit"] = 1.0
    return weights


def _breadth(decision: Decision) -> float:
    """Estimate how many moves an element of a decision has."""
    if not isinstance(decision, Independent):
        return float(min(decision.shape[-1], 30))
    spans = decision.upper.astype(float) - decision.lower
    return float(np.clip(spans.mean() if spans.size else 1, 1, 30))


def _has_conflicts(degrees: Node) -> bool:
    return is_equality(degrees) and pair_total(degrees) is not None


def _counted_array(node: Node) -> Node | None:
    """If a node says which values an array uses, return that array."""
    if not (isinstance(node, Elementwise) and node.name in ("greater", "exceeds")):
        return None
    amounts, limit = node.inputs
    if not (isinstance(amounts, Loads) and isinstance(limit, Constant) and limit.high == 0):
        return None
    values = amounts.inputs[0]
    return values.inputs[0] if isinstance(values, View) else values


def _counts_values_only(statement: Statement) -> bool:
    """Say whether the objective is to use few values, such as colors or vehicles, and no more."""
    costs = [term for term in statement.terms if term.sign]
    if len(costs) != 1 or costs[0].sign < 0:
        return False
    node = costs[0].amounts.node
    return _counted_array(node.inputs[0] if isinstance(node, Sum) else node) is not None
