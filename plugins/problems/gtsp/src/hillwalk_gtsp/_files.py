"""Instances: the cities, and the name of each one's cluster."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from hillwalk import InputError, quote
from hillwalk_places import (
    PLACES,
    Places,
    places_and_unit,
    places_from_memory,
    places_from_tsplib,
)
from hillwalk_tables import Column, Table, require_columns
from hillwalk_tsplib import Document

_SECTION = "GTSP_SET_SECTION"
_CLUSTER = Column(
    "cluster", "text", "The place's cluster.", ("set", "group", "region", "district", "zone")
)
CLUSTERED = dataclasses.replace(
    PLACES,
    columns=[*PLACES.columns, _CLUSTER],
    required=[("cluster", *pair) for pair in PLACES.required],
)
_SIDE = 1_000_000
_CITIES_PER_CLUSTER = 5
_MOST_GENERATED = 50_000


def from_tsplib(document: Document) -> tuple[Places, list[Any]]:
    document.word("TYPE", ["GTSP", "AGTSP"], "GTSP")
    places = places_from_tsplib(document, _SECTION)
    count = document.integer("GTSP_SETS", 1, len(places.labels))
    numbers = document.numbers(_SECTION)
    clusters: dict[Any, int | None] = dict.fromkeys(places.labels)
    names: set[int] = set()
    for _ in range(count):
        name = numbers.integer("a set's number", 0, 2**53)
        if name in names:
            raise numbers.error(f"set {name} appears again")
        while (node := numbers.integer("a node's id, or -1", -1, 2**53)) != -1:
            if node not in clusters:
                raise numbers.error(f"node {node} is not in the instance")
            if clusters[node] is not None:
                raise numbers.error(f"node {node} is already in set {clusters[node]}")
            clusters[node] = name
            names.add(name)
        if name not in names:
            raise numbers.error(f"set {name} has no nodes")
    numbers.finish()
    for node in (node for node, name in clusters.items() if name is None):
        raise document.error(_SECTION, f"node {node} is in no set")
    return places, list(clusters.values())


def from_table(table: Table) -> tuple[Places, list[Any], str]:
    """Also return the unit of the distances, if it is known."""
    columns = require_columns(table, CLUSTERED, otherwise="a GTSPLIB file")
    places, unit = places_and_unit(table)
    return places, columns.text("cluster"), unit


def from_memory(data: Any) -> tuple[Places, list[Any]]:
    given = data.get("clusters") if isinstance(data, Mapping) else None
    if not isinstance(given, list | tuple | np.ndarray):
        raise InputError(f'expected "clusters", with the cluster of each city, got {quote(given)}')
    return places_from_memory(data), list(map(str, given))


def generate(size: int, rng: np.random.Generator) -> str:
    """Give each random city to the nearest of ``size`` centers that lie far from each other."""
    if size > _MOST_GENERATED:
        raise InputError(f"the generator makes at most {_MOST_GENERATED:,} clusters")
    points = rng.uniform(0, _SIDE, size * _CITIES_PER_CLUSTER * 2).view(complex)
    gaps = np.full(len(points), np.inf)
    clusters = np.zeros(len(points), np.int64)
    for cluster in range(size):
        lengths = np.abs(points - points[np.argmax(gaps)])
        clusters[lengths < gaps] = cluster
        gaps = np.minimum(gaps, lengths)
    nodes = (f"{node} {at.real:.0f} {at.imag:.0f}\n" for node, at in enumerate(points.tolist(), 1))
    sets = (
        f"{cluster + 1} {' '.join(map(str, np.flatnonzero(clusters == cluster) + 1))} -1\n"
        for cluster in range(size)
    )
    return (
        f"NAME : clusters{size}\nCOMMENT : generated\nTYPE : GTSP\nDIMENSION : {len(points)}\n"
        f"GTSP_SETS : {size}\nEDGE_WEIGHT_TYPE : EUC_2D\n"
        f"NODE_COORD_SECTION\n{''.join(nodes)}{_SECTION}\n{''.join(sets)}EOF\n"
    )
