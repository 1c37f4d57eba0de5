"""Random instances."""

from __future__ import annotations

import numpy as np


def generate(size: int, rng: np.random.Generator, depots: int, rules: str) -> str:
    raise NotImplementedError
