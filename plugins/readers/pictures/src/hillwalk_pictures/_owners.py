"""Marks that say whose an artist is, so that a page can pick out one vehicle or person."""

from __future__ import annotations

from typing import Any


def belongs_to(artist: Any, column: str, owner: Any) -> None:
    """Mark an artist as that of one owner.

    Parameters
    ----------
    artist
        The matplotlib artist.
    column
        A heading in the ``by`` of one of the plan's tables, such as ``"vehicle"``.
    owner
        The owner's cell in that column.
    """
    artist.hillwalk_owner = (column, owner)


def owner_of(artist: Any) -> tuple[str, Any] | None:
    """Return the column and the owner that ``artist`` is marked with, or None."""
    return getattr(artist, "hillwalk_owner", None)
