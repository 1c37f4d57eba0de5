"""The problem as the modules of its plan see it, so that they need not import it."""

from __future__ import annotations

from typing import Any, ClassVar, Protocol

from hillwalk import Array
from hillwalk_bidding._bids import Origin


class BiddingView(Protocol):
    """What describing a plan and reading it back needs of `BiddingBase`."""

    awards_lowest_bids: ClassVar[bool]
    task_count: int
    tasks: list[Any]
    workers: list[Any]
    origin: Origin
    costs: Array
    task_of: Array
    bidders: Array
    first_bidder: Array
    cheapest: Array
    cheapest_worker: Array
