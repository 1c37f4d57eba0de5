"""Stating a day by Python calls."""

from __future__ import annotations

from collections.abc import Sequence

from hillwalk_toolkit import Builder
from hillwalk_vrp._fleet.model.adding import Adding
from hillwalk_vrp._fleet.model.arguments import Arguments
from hillwalk_vrp._fleet.model.draft import Draft


class VrpModel(Adding, Builder):
    """An instance of ``vrp`` that a program builds, call by call.

    Each call checks its arguments and raises InputError. A place or a depot must be added before it
    is named elsewhere. These forms hold throughout:

    - A place is the name of a place or of a depot, or a pair ``(x, y)``.
    - A time or a duration is a number, text such as ``"8:30"``, a `datetime.time` or a timedelta.
      With a speed or any clock time, numbers are minutes, and costs of time are for a minute.
    - A window is a pair of times, either of which can be None. ``windows`` is one, or a list.
    - A load is a number, a sequence with a number for each kind, or a dict by kind.

    Parameters
    ----------
    speed
        The units of distance in an hour, which for latitudes and longitudes are km. Without a speed
        or a matrix of times, a leg's time is its distance.
    loads
        The names of the kinds of load. By default they are the keys that the loads use.
    """

    __public__ = """
        __init__ add_place add_profile add_depot add_vehicle add_order add_shipment
    """

    recipe = "vrp"

    def __init__(self, *, speed: float | None = None, loads: Sequence[str] = ()) -> None:
        call = Arguments("model", "vrp")
        names = list(map(str, call.names("loads", loads)))
        if len(set(names)) < len(names):
            raise call.expected("loads", "different names", loads)
        self._draft = Draft(None if speed is None else call.positive("speed", speed), names)
