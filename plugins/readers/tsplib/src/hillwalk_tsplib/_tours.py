"""TSPLIB's ``.tour`` files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from hillwalk_tsplib._document import Document


def read_tour(path: Path) -> list[int]:
    """Give the node ids of a file's first tour, which ends at -1 or with the section."""
    numbers = Document(path).numbers("TOUR_SECTION")
    ids: list[int] = numbers.integers(numbers.remaining, "a node's id", -1, 2**53).tolist()
    return ids[: ids.index(-1)] if -1 in ids else ids


def format_tour(ids: Sequence[int], comment: str) -> str:
    """Give the text of a tour file."""
    header = (
        f"NAME : tour\nCOMMENT : {comment}\nTYPE : TOUR\nDIMENSION : {len(ids)}\nTOUR_SECTION\n"
    )
    return header + "".join(f"{node}\n" for node in ids) + "-1\nEOF\n"
