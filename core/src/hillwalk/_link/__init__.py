"""Linking: turn parts chosen at run time into one compiled loop.

``record`` lays an object's fields out in memory, ``kernel`` decides whether a call runs compiled,
``digest`` and ``cache`` keep machine code between runs, and ``native`` teaches numba about records.
``native`` and its helpers import numba, so they load only once something has to run compiled.
"""
