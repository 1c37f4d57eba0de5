#!/usr/bin/env python3
"""Set the bars of the tests of search quality: scripts/calibrate.py [CASE]... (--help has more)."""

import os
import sys

import environment

environment.prepare("dev")
os.environ.update(
    OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", PYTHONPATH=str(environment.ROOT / "scripts")
)
environment.become("-m", "calibration", *sys.argv[1:])
