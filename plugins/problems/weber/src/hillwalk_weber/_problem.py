"""The model: place facilities in the plane, and ship from them at the least cost."""

from __future__ import annotations

import collections
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from hillwalk import Array, InputError, as_numbers, compiled, parameter, quote
from hillwalk_places import color_of, draw_places, frame
from hillwalk_tables import (
    NAME,
    POINT,
    Column,
    Columns,
    Layout,
    ReadsTables,
    Table,
    folded,
    format_csv,
    require_columns,
    table_of,
    tidy,
)
from hillwalk_transportation import Basis, Transportation
from hillwalk_weber._locator import Locator

_PLACES = Layout(
    "places",
    "A row for each facility and each customer. Under a facility's name, a customer can have its "
    "rate for that facility, which is 1 by default.",
    [
        Column("kind", "choice", "What the row is.", ("type",), choices=("facility", "customer")),
        Column("name", "name", "Its name.", NAME["name"]),
        *POINT[:2],
        Column("amount", "amount", "A facility's supply, or a customer's demand.", ("quantity",)),
    ],
    [("name", "kind", "x", "y", "amount")],
    others="facility",
)
_FLOW = ("facility", "customer", "amount")
_LARGEST = 1e12
_MOST_EDGES = 10**7


class Weber(ReadsTables, Transportation):
    """The capacitated multi-facility Weber problem. The flows decide the facilities' places."""

    example = Path(__file__).with_name("examples") / "depots.csv"
    layouts = (_PLACES,)
    trial_evaluations: ClassVar[int] = 40
    trial_parameters: ClassVar[Mapping[str, Any]] = {"metric": "rectilinear"}

    metric: Literal["euclidean", "rectilinear", "squared", "lp"] = parameter(
        "euclidean", "How distance is measured."
    )
    power: float = parameter(1.5, "The p of the metric lp.", at_least=1, at_most=2)

    def read(self, path: Path) -> None:
        self._take(self.read_table(path))

    def load(self, data: Any) -> None:
        self._take(table_of(data))

    def _take(self, table: Table) -> None:
        columns = require_columns(table, _PLACES)
        facilities, customers = columns.by_kind(["facility", "customer"])
        self.facilities = facilities.text("name", distinct=True)
        self.customers = customers.text("name", distinct=True)
        if len(self.facilities) * len(self.customers) > _MOST_EDGES:
            raise InputError(f"expected at most {_MOST_EDGES:,} pairs of facility and customer")
        amounts = columns.numbers(["amount"])[:, 0]
        columns.require(
            (amounts > 0) & (amounts <= _LARGEST), "amount", "a number above 0, up to 1e12"
        )
        points = customers.numbers(["x", "y"])
        for axis, coordinates in zip("xy", points.T, strict=True):
            customers.require(np.abs(coordinates) <= _LARGEST, axis, "a number within 1e12 of 0")
        self.set_amounts(*(each.numbers(["amount"])[:, 0] for each in (facilities, customers)))
        self.rates = _rates(customers, self.facilities)
        facilities.pass_over("x", "y", why="the search finds the facilities' places")
        if self.metric != "lp":
            self.refuse_unused("power", because="problem.metric is not lp")
        power = {"rectilinear": 1.0, "lp": self.power}.get(self.metric, 2.0)
        self.locator = Locator(points, power, self.metric == "squared")

    def generate(self, size: int, rng: np.random.Generator, *, facilities: int = 0) -> str:
        """Supply equals demand, and each pair has its own rate."""
        count = facilities or 1 + size // 4
        if not 0 < count * size <= _MOST_EDGES:
            raise InputError(f"expected from 1 to {_MOST_EDGES:,} pairs of facility and customer")
        demands = rng.integers(1, 31, size) + count // size
        supplies = 1 + rng.multinomial(demands.sum() - count, rng.dirichlet(np.full(count, 4.0)))
        names = [f"F{number + 1}" for number in range(count)]
        rows: list[list[Any]] = [["kind", "name", "x", "y", "amount", *names]]
        rows += [["facility", name, "", "", x] for name, x in zip(names, supplies, strict=True)]
        for number, demand in enumerate(demands, 1):
            place = rng.integers(0, 101, 2)
            rates = rng.integers(1, 6, count)
            rows.append(["customer", f"C{number}", *place, demand, *rates])
        return format_csv(rows)

    @compiled
    def source_cost(self, basis: Basis, source: int) -> float:
        weights = self.locator.weights
        for sink in range(len(weights)):
            weights[sink] = self.unit * basis.flow(source, sink) * self.rates[source, sink]
        return self.locator.locate()

    # Solutions as users see them.

    def _places(self, values: Array) -> Array:
        self.trial.values[:] = values
        places = np.zeros((self.sources, 2))
        for facility in range(self.sources):
            self.source_cost(self.trial, facility)
            places[facility] = self.locator.x, self.locator.y
        return places

    def export(self, values: Array) -> Any:
        places = zip(self.facilities, self._places(values).tolist(), strict=True)
        return {
            "facilities": [{"name": name, "x": tidy(x), "y": tidy(y)} for name, (x, y) in places],
            "flows": [
                {
                    "facility": self.facilities[x],
                    "customer": self.customers[y],
                    "amount": tidy(z, 15),
                }
                for x, y, z in self.shipments(values)
            ],
        }

    def parse(self, solution: Any, partial: bool = False) -> Array:
        flows = solution.get("flows") if isinstance(solution, Mapping) else solution
        if not (isinstance(flows, list) and all(isinstance(each, Mapping) for each in flows)):
            raise InputError(f"expected flows with the keys {', '.join(_FLOW)}, got {quote(flows)}")
        amounts = np.zeros(self.rates.shape)
        edges = (
            _indices(flows, "facility", self.facilities),
            _indices(flows, "customer", self.customers),
        )
        np.add.at(amounts, edges, as_numbers([x.get("amount") for x in flows], "the amounts", 1))
        whole = np.round(amounts / self.unit)
        if (amounts < 0).any() or not np.allclose(
            whole, amounts / self.unit, rtol=1e-12, atol=1e-6
        ):
            raise InputError(f"expected amounts in steps of {self.unit:g}, and none below 0")
        for customer in np.flatnonzero(whole.sum(axis=0) != self.demands[: len(self.customers)]):
            totals = (
                f"{amounts[:, customer].sum():.12g} of {self.demands[customer] * self.unit:.12g}"
            )
            raise InputError(f"the customer {quote(self.customers[customer])} gets {totals}")
        for facility in np.flatnonzero(whole.sum(axis=1) > self.supplies):
            raise InputError(f"{quote(self.facilities[facility])} ships more than its supply")
        return self.from_amounts(amounts)

    def format_solution(self, values: Array, suffix: str) -> str:
        solution = self.export(values)
        places = {each["name"]: (each["x"], each["y"]) for each in solution["facilities"]}
        rows = [(*flow.values(), *places[flow["facility"]]) for flow in solution["flows"]]
        return format_csv([(*_FLOW, "facility x", "facility y"), *rows])

    def read_solution(self, path: Path) -> Any:
        columns = require_columns(self.read_table(path), _FLOW)
        cells = (
            columns.text("facility"),
            columns.text("customer"),
            columns.numbers(["amount"])[:, 0],
        )
        return [dict(zip(_FLOW, row, strict=True)) for row in zip(*cells, strict=True)]

    def plot(self, values: Array, axes: Any) -> None:
        places = self._places(values)
        points = np.column_stack([self.locator.xs, self.locator.ys])
        shipments = self.shipments(values)
        most = max(amount for _, _, amount in shipments)
        for facility, customer, amount in shipments:
            ends = np.array([places[facility], points[customer]]).T
            axes.plot(*ends, color=color_of(facility), linewidth=0.4 + 3 * amount / most)
        draw_places(axes, points, self.customers, [])
        for facility, place in enumerate(places):
            label = self.facilities[facility] if len(places) <= 12 else None
            axes.scatter(*place, s=110, marker="s", color=color_of(facility), label=label)
        for text in axes.legend(fontsize=7).get_texts() if len(places) <= 12 else ():
            text.set_parse_math(False)
        frame(axes, points, False)


def _rates(customers: Columns, facilities: list[str]) -> Array:
    """Read the columns that the facilities' names head; a blank is 1."""
    rates = np.ones((len(facilities), len(customers.rows)))
    headings = {index: customers.header.cell(index) for index in customers.others()}
    spellings = collections.Counter(map(folded, facilities))
    for number, name in enumerate(facilities):
        found = [index for index, heading in headings.items() if heading == name]
        if not found and spellings[folded(name)] == 1:
            found = [x for x, heading in headings.items() if _names(heading, folded(name))]
        if len(found) > 1:
            message = f"two columns are headed {quote(name)}"
            raise InputError(message, customers.table.path, customers.header.line)
        for index in found:
            column = customers.only(index, "rate")
            rates[number] = column.optional("rate", 1.0)
            column.require(rates[number] <= _LARGEST, "rate", "a number up to 1e12")
    return rates


def _names(heading: str, facility: str) -> bool:
    """Say whether a heading is a facility's name, perhaps with the word rate or cost."""
    return folded(heading) in (facility, f"{facility} rate", f"rate {facility}", f"{facility} cost")


def _indices(flows: list[Any], key: str, names: list[str]) -> Array:
    indices = {name: index for index, name in enumerate(names)}
    for flow in (each for each in flows if str(each.get(key)) not in indices):
        raise InputError(f"the {key} {quote(flow.get(key))} is not in the instance")
    return np.array([indices[str(flow[key])] for flow in flows], np.int64)
