"""TSPLIB's ``.tour`` files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from hillwalk_tsplib._document import Document


def read_tour(path: Path) -> list[int]:
    """Return the node ids of the first tour in the file at ``path``. Raises InputError.

    The tour ends at -1, or with its section.
    """
    numbers = Document(path).numbers("TOUR_SECTION")
    ids: list[int] = numbers.integers(numbers.remaining, "a node's id", -1, 2**53).tolist()
    return ids[: ids.index(-1)] if -1 in ids else ids


def format_tour(ids: Sequence[int], comment: str) -> str:
    """Return the text of a TSPLIB tour file.

    Parameters
    ----------
    ids
        The nodes' ids in visiting order.
    comment
        One line for the file's COMMENT.
    """
    header = (
        f"NAME : tour\nCOMMENT : {comment}\nTYPE : TOUR\nDIMENSION : {len(ids)}\nTOUR_SECTION\n"
    )
    return header + "".join(f"{node}\n" for node in ids) + "-1\nEOF\n"
