"""Naming, before the search, what keeps an instance from having a schedule."""

from typing import Any


def check_statement(statement: Any, path: Any) -> None:  # STUB
    """Compiled code trusts every index, and links must not form a circle."""


def check_instance(statement: Any, instance: Any, path: Any) -> None:  # STUB
    """``instance.is_usable`` says by mode whether it fits any shift and its pools."""
