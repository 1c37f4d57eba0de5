"""Reading tables as ``vrp`` does, for the tests of its reader."""

import warnings
from types import SimpleNamespace

import pytest

import hillwalk
from hillwalk._instances import read_instance
from hillwalk._recipes.compose import Composer

ORDERS = "order,x,y,weight (kg)\nA,3,4,10\nB,6,8,20\n"
DEPOTS = "depot,x,y\nNorth,0,0\n"
VEHICLES = "vehicle,capacity (kg)\nVan,100\n"


def read(path, **parameters):
    """Read an instance. The result has its statement's parts, with things by their names."""
    recipe = hillwalk.Recipe.load({"problem": {"use": "vrp", **parameters}})
    problem = Composer(recipe).problem()
    with warnings.catch_warnings(record=True) as caught, hillwalk.uncompiled():
        warnings.simplefilter("always", hillwalk.HillwalkWarning)
        inputs = read_instance(problem, path)
    statement = problem.day.statement

    def leg(start, end, vehicle=0):
        """Give the length and the time between two places, or None where there is none."""
        own = statement.vehicles[vehicle]
        profile = statement.profiles[own.profile]
        pair = [statement.places.index(name) for name in (start, end)]
        with hillwalk.uncompiled():
            length = profile.lengths and float(profile.lengths.between(*pair))
        time = length if profile.times is None else profile.times[*pair]
        return pytest.approx((length, time * own.pace))

    return SimpleNamespace(
        statement=statement,
        orders={each.name: each for each in statement.orders},
        stops={stop.name: stop for each in statement.orders for stop in each.stops},
        vehicles={each.name: each for each in statement.vehicles},
        place=lambda index: None if index is None else statement.places[index],
        leg=leg,
        kept=inputs.kept_columns,
        loud="\n".join(str(each.message) for each in caught),
        said="\n".join([*inputs.unread, *inputs.warnings]),
    )


def folder(tmp_path, **tables):
    """Write a small instance with some tables added or replaced. None leaves one out."""
    path = tmp_path / "day"
    path.mkdir(exist_ok=True)
    for name, text in ({"orders": ORDERS, "depots": DEPOTS, "vehicles": VEHICLES} | tables).items():
        if text is not None:
            (path / f"{name}.csv").write_text(text, "utf-8")
    return path


def refusal(path, **parameters):
    with pytest.raises(hillwalk.InputError) as caught:
        read(path, **parameters)
    return str(caught.value)
