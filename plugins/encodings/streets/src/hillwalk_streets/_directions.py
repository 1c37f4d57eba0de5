"""Directions for a driver: a line for each stretch of one street between two turns."""

from __future__ import annotations

import dataclasses

from hillwalk_streets._turns import LEFT, RIGHT, STRAIGHT, U_TURN, Turns
from hillwalk_streets._walks import Step

_VERBS = {LEFT: "Turn left", RIGHT: "Turn right", U_TURN: "Turn back"}


@dataclasses.dataclass
class Stretch:
    """Steps that follow one street without a turn, and are all served or all only driven.

    ``until`` names the place at which the stretch ends.
    """

    instruction: str
    street: str
    steps: list[Step]
    until: str = ""


class Guide:
    """Writes the directions for walks in one street network."""

    def __init__(self, graph: Turns) -> None:
        self._graph = graph
        self._streets = graph.streets
        self._names_at: dict[str, list[str]] = {}
        for link in self._streets.links if self._streets.is_map else ():
            for junction in link[:2]:
                self._names_at.setdefault(junction, []).append(link.name)

    def stretches(self, steps: list[Step]) -> list[Stretch]:
        stretches: list[Stretch] = []
        driven: int | None = None  # the last way that was not a mere point
        for step in steps:
            start, end = self._streets.ends(step.way)
            street = self._streets.links[step.way >> 1].name
            if start == end and step.cost == 0:
                stretches.append(Stretch(f"Stop at {street or start}", street, [step]))
                continue
            if driven is None:
                place = self._place(start, street)
                instruction = (
                    "Start" + f" at {place}" * bool(place) + f" on {street}" * bool(street)
                )
                stretches.append(Stretch(instruction, street, [step]))
            else:
                self._go_on(stretches, driven, step)
            stretches[-1].until = self._place(end, street)
            driven = step.way
        return stretches

    def _go_on(self, stretches: list[Stretch], driven: int, step: Step) -> None:
        """Add a step that follows the way ``driven`` to the last stretch, or begin a new one."""
        street = self._streets.links[step.way >> 1].name
        last = stretches[-1].steps[-1]
        # After a point, such as the depot, the step's own turn is not the one that a driver makes.
        turn = step.turn if step.before == driven else self._graph.kind(driven, step.way)
        stays = bool(street) and street == self._streets.links[driven >> 1].name
        if last.way == driven and stays and turn == STRAIGHT and step.serves == last.serves:
            stretches[-1].steps.append(step)
            return
        # A bend counts as straight, and without coordinates so does a left or a right turn.
        verb = _VERBS.get(turn, "Continue")
        onto = f" {'along' if stays else 'into'} {street}" * bool(street)
        stretches.append(Stretch(verb + onto, street, [step]))

    def _place(self, junction: str, street: str) -> str:
        """Name a junction on a street. A map's junctions have only ids, so a crossing names it."""
        if not self._streets.is_map:
            return junction
        names = self._names_at[junction]
        others = [name for name in names if name and name != street]
        named = [name for name in others if not name.startswith("unnamed ")]
        return next(iter(named or others), "the end of the street" if len(names) == 1 else "")
