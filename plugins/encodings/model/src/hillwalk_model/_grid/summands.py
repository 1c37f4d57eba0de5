"""The counters of a grid: what each cell adds to them, and which values they can take."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hillwalk import Array
from hillwalk_model._graph import build
from hillwalk_model._graph.nodes import Loads, Node
from hillwalk_model._grid.tabulation import Tables, classified, joined
from hillwalk_model._grid.terms import Terms


class Summands(NamedTuple):
    """Terms of counters. Each depends on one cell, or on that and the one before it.

    Attributes
    ----------
    counters, cells
        Each term's counter, as a position in its node, and its cell.
    amounts
        What it adds, by the option before and the cell's own.
    """

    counters: Array
    cells: Array
    amounts: Tables

    def taken(self, mask: Array) -> Summands:
        amounts = Tables(self.amounts.kinds[mask], self.amounts.pool)
        return Summands(self.counters[mask], self.cells[mask], amounts)


class Counted(NamedTuple):
    """The counters of one node. A counter's value is ``base + step * level``, for a *level* from 0.

    Attributes
    ----------
    summands
        The terms that can change. Their least amount is 0, and they are in the counter's steps.
    reaches
        Each counter's highest level.
    """

    summands: Summands
    bases: Array
    steps: Array
    reaches: Array


def counted(terms: Terms, node: Node, wanted: Array) -> Counted:
    """Describe the counters of a sum or of loads that a mask marks."""
    summands = (_of_loads if isinstance(node, Loads) else _of_sum)(terms, node, wanted)
    counters, cells, (kinds, pool) = summands
    least = pool.min(axis=(1, 2)).astype(np.int64)
    pool = pool.astype(np.int64) - least[:, None, None]
    bases = np.zeros(node.size, np.int64)
    np.add.at(bases, counters, least[kinds])
    # A term that adds something only for options that its cell never has can be left out.
    bits = 1 << np.arange(terms.options)
    is_live = (pool.any(axis=1) @ bits)[kinds] & (terms.allowed @ bits)[cells] != 0
    counters, cells, (kinds, _) = summands.taken(is_live)
    steps = np.zeros(node.size, np.int64)
    np.gcd.at(steps, counters, np.gcd.reduce(pool, axis=(1, 2))[kinds])
    numbers, examples = classified([kinds, steps[counters]], len(kinds))
    pool = pool[kinds[examples]] // steps[counters[examples], None, None]
    reaches = np.zeros(node.size, np.int64)
    np.add.at(reaches, counters, pool.max(axis=(1, 2))[numbers])
    return Counted(Summands(counters, cells, Tables(numbers, pool)), bases, steps, reaches)


def encoded(firsts: Array, offsets: tuple[int, ...], tables: Tables) -> tuple[Counted, Tables]:
    """Make a counter of each of some patterns, and give its table by level.

    The level has a digit for each of the pattern's cells: the class of its option, among those that
    the tables tell apart. So the labels of a rebuild carry a pattern just as they carry a sum.
    """
    kinds, pool = tables
    options = pool.shape[1]
    digits = np.zeros((len(offsets), options))
    levels = 1
    for axis in range(len(offsets), 0, -1):
        classes = Tables(np.arange(options), np.moveaxis(pool, axis, 0)).compact()
        pool = np.moveaxis(classes.pool, 0, axis)
        digits[axis - 1] = levels * classes.kinds
        levels *= len(classes.pool)
    count = len(firsts)
    amounts = _squares(Tables(np.tile(np.arange(len(offsets)), count), digits))
    summands = Summands(
        np.repeat(np.arange(count), len(offsets)), np.add.outer(firsts, offsets).ravel(), amounts
    )
    bases, steps, reaches = (np.full(count, each) for each in (0, 1, levels - 1))
    return Counted(summands, bases, steps, reaches), Tables(kinds, pool.reshape(-1, levels))


def linked(lows: Array, highs: Array, tables: Tables) -> tuple[Counted, Tables]:
    """Make counters of some terms over two cells, and give their tables by level.

    Each cost in a term's table is due when both cells have one of certain options, that is, when a
    count of the two reaches 2. As such a count it can have a price, which lets two rows that are
    tied together move one after the other.
    """
    options = tables.pool.shape[1]
    masks = []
    blocks = []  # each has the table's number and the cost
    for kind, table in enumerate(tables.pool):
        rows = Tables(np.arange(options), table).compact()
        for number, row in enumerate(rows.pool):
            for cost in np.unique(row[row > 0]):
                masks += [rows.kinds == number, row == cost]
                blocks.append((kind, cost))
    kinds, costs = np.reshape(blocks, (-1, 2)).T
    firsts, ends = (np.searchsorted(kinds, tables.kinds, side) for side in ("left", "right"))
    counts = ends - firsts
    terms = np.repeat(np.arange(len(lows)), counts)
    numbers = np.arange(len(terms)) + (firsts + counts - counts.cumsum())[terms]
    amounts = Tables(np.add.outer(2 * numbers, [0, 1]).ravel(), np.reshape(masks, (-1, options)))
    cells = np.column_stack([lows, highs])[terms].ravel()
    summands = Summands(np.arange(len(cells)) // 2, cells, _squares(amounts))
    bases, steps, reaches = (np.full(len(terms), each) for each in (0, 1, 2))
    return Counted(summands, bases, steps, reaches), Tables(numbers, np.outer(costs, [0, 0, 1]))


def _squares(tables: Tables) -> Tables:
    """Turn tables by one cell's option into tables that ignore the option before."""
    kinds, pool = tables.compact()
    return Tables(kinds, np.repeat(pool[:, None], pool.shape[1], axis=1))


def _of_sum(terms: Terms, node: Node, wanted: Array) -> Summands:
    (inner,) = node.inputs
    is_wanted = np.broadcast_to(wanted.reshape(*node.shape, 1), inner.shape)
    is_pair = terms.scopes.is_pair(terms.scopes[inner])
    masks = is_wanted & ~is_pair, is_wanted & is_pair
    singles, pairs = (terms.elements(inner, each) for each in masks)
    tables = [_squares(singles.tables(terms.options)), pairs.tables(terms.options, atoms=2)]
    return Summands(
        np.concatenate([np.flatnonzero(each) for each in masks]) // max(inner.shape[-1], 1),
        np.concatenate([singles.high, pairs.high]),
        joined(tables, (terms.options, terms.options)),
    )


def _of_loads(terms: Terms, node: Node, wanted: Array) -> Summands:
    keys = node.inputs[0]
    weights = build.broadcast(node.inputs[1], keys.shape)
    count = node.shape[-1]
    is_wanted = np.broadcast_to(wanted.reshape(node.shape).any(-1, keepdims=True), keys.shape)
    positions = np.flatnonzero(is_wanted)
    terms.scopes.add([weights])
    sides = [terms.elements(each, is_wanted) for each in (keys, weights)]
    by_key, by_weight = (each.tables(terms.options).compact() for each in sides)
    kinds, examples = classified([by_key.kinds, by_weight.kinds], len(positions))
    # An element is a term of each counter of its row that one of its cell's options names.
    is_named = by_key.pool[by_key.kinds[examples], None] == np.arange(count)[:, None]
    amounts = is_named * by_weight.pool[by_weight.kinds[examples], None]
    elements, named = np.nonzero(amounts.any(axis=2)[kinds])
    summands = Summands(
        positions[elements] // keys.shape[-1] * count + named,
        np.maximum(sides[0].high, sides[1].high)[elements],
        _squares(Tables(kinds[elements] * count + named, amounts.reshape(-1, terms.options))),
    )
    return summands.taken(wanted[summands.counters])
