"""Revising an earlier plan."""

from typing import Any


def revised(problem: Any, path: Any) -> Any:  # STUB: returns the statement and a first plan or None
    return problem.statement, None
