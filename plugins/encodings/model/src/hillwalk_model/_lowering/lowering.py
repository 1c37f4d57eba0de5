"""From a model's statement to its engine."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_model._engine.breaches import Breaches
from hillwalk_model._engine.cells import INDEX
from hillwalk_model._engine.engine import Engine
from hillwalk_model._engine.lists import Chains
from hillwalk_model._engine.paths import Path
from hillwalk_model._engine.sums import Costs, OneCost
from hillwalk_model._graph import build
from hillwalk_model._graph.nodes import Loads, Node, Sum, number_kind
from hillwalk_model._language.ordered import Lists, Permutation
from hillwalk_model._language.statement import Statement
from hillwalk_model._lowering import rewriting
from hillwalk_model._lowering.nodes import chains_of, lower
from hillwalk_model._lowering.paths import path_of
from hillwalk_model._lowering.slack import slack_table
from hillwalk_model._lowering.store import Store
from hillwalk_model._lowering.wiring import LAST, Group, Wiring

_FEW_COSTS = 4


class Lowered(NamedTuple):
    """A model's engine, and what its moves need to know of it.

    Attributes
    ----------
    chains
        Where the cells of ordered lists lie, by decision.
    paths
        The costs that are legs along a permutation.
    totals
        The cells of the statement's sums and loads.
    """

    engine: Engine
    chains: dict[str, Chains]
    paths: tuple[Path, ...]
    totals: dict[Node, Array]


def lowered(statement: Statement) -> Lowered:
    """Build the engine of a model. It has no working solution yet."""
    terms = [each for each in statement.terms if each.sign]
    costs = [
        addend
        for term in terms
        for addend in rewriting.addends(term.amounts.node, build.constant(term.sign))
    ]
    rules = [_degrees(each.amounts.node) for each in statement.terms if not each.sign]
    lists = [each for each in statement.decisions.values() if isinstance(each, Lists)]
    rewritten = rewriting.rewritten([*costs, *rules])
    roots = [rewritten[each] for each in (*costs, *rules)]
    # The moves of ordered lists read their places, even if no rule does.
    store = Store(statement.size, [*(each.places for each in lists), *roots])
    for node in store.order:
        lower(node, store)
    is_one_of_many = len(costs) > _FEW_COSTS
    for node in roots[: len(costs)]:
        draft = store.draft(node, node.shape)
        draft.chosen = None if store.has(node) else rewriting.nonzero_terms(node)
        # What reads a decision is always queued, so that a path can tell that it is not alone.
        if node.shape or is_one_of_many or (draft.read_table() < statement.size).any():
            store.add(Costs, LAST, draft, {})
        else:
            store.groups.append(Group(OneCost, LAST, np.zeros((1, 0), INDEX), draft, shares=False))
    first = store.count
    for node in roots[len(costs) :]:
        store.assign(node, store.allocate(node.shape), LAST)
    sinks = list(zip(roots, store.groups[len(store.groups) - len(roots) :], strict=True))
    rule_of = np.repeat(np.arange(len(rules), dtype=INDEX), [each.size for each in rules])
    kind = number_kind(*(each.amounts.node for each in terms))
    # Whole degrees add up exactly as floats, unless they are huge.
    degrees = (each.inputs[0] for each in rules if each.inputs)
    rounds = store.rounds or kind is float or number_kind(*degrees) is float
    wiring = Wiring(store.groups, store.count, has_rules=bool(rules))
    engine = wiring.engine(Breaches(first, rule_of), slack_table(store, sinks), kind(0), rounds)
    orders = [each for each in statement.decisions.values() if isinstance(each, Permutation)]
    paths = (path_of(x, each, store, engine.cells) for each in orders for x in roots[: len(costs)])
    chains = {each.name: chains_of(each.places, store) for each in lists}
    totals = {
        old: store.cells_of(new)
        for old, new in rewritten.items()
        if isinstance(new, Sum | Loads) and old in statement.nodes
    }
    return Lowered(engine, chains, tuple(filter(None, paths)), totals)


def _degrees(node: Node) -> Node:
    """Return a hard rule's degrees as floats. Conflicts between pairs are kept as one total."""
    total = rewriting.pair_total(node) if rewriting.is_equality(node) else None
    return build.operate("float", total or node)
