"""Course timetabling after enrollment."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_timetabling import _chains, _placing, _slots
from hillwalk_timetabling._problem import Timetabling


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"timetabling": Timetabling}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"saturation": _placing.Saturation}


@hookimpl
def hillwalk_neighborhood() -> Parts:
    return {
        "kempe": _chains.Kempe,
        "move-event": _chains.MoveEvent,
        "swap-events": _chains.SwapEvents,
        "swap-slots": _slots.SwapSlots,
        "shift-slots": _slots.ShiftSlots,
        "eject": _placing.Eject,
    }


@hookimpl
def hillwalk_recombination() -> Parts:
    return {"by-day": _placing.ByDay}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
