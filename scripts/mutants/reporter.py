"""A pytest plugin that writes down the first failure, and whether a test's assertion caused it."""

from __future__ import annotations

import json
import traceback
from pathlib import Path
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--first-failure", type=Path, help="The JSON file to write it to.")


def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo[Any]) -> None:
    path = item.config.getoption("--first-failure")
    failure = call.excinfo
    if failure is None or failure.errisinstance(pytest.skip.Exception) or path.exists():
        return
    # An assertion in the product is a crash like any other.
    *_, (frame, _) = traceback.walk_tb(failure.tb)
    in_product = frame.f_globals.get("__name__", "").startswith("hillwalk")
    asserted = call.when == "call" and failure.errisinstance(AssertionError) and not in_product
    path.write_text(json.dumps({"test": item.nodeid, "asserted": asserted}), "utf-8")
