"""Time-dependent task bidding."""

from pathlib import Path

from hillwalk import Parts, hookimpl
from hillwalk_bidding import _codes, _slots


@hookimpl
def hillwalk_encoding() -> Parts:
    return {"bidding": _slots.Bidding, "bidding-codes": _codes.BiddingCodes}


@hookimpl
def hillwalk_construction() -> Parts:
    return {"assignment": _slots.Assignment}


@hookimpl
def hillwalk_recipes() -> Path:
    return Path(__file__).with_name("recipes")
