"""Linking: turn parts chosen at run time into one compiled loop.

``record`` and ``mirrors`` lay an object's fields out in memory, as ``kinds`` describes them.
``kernel`` decides whether a call runs compiled, and ``linker`` finds or makes the machine code.
``reach`` lists all that decides that code, so that neither memory nor the ``cache`` holds old code.

Two translators feed LLVM. ``direct`` writes loops, numbers and array indexing itself, in about a
millisecond a function. ``general`` hands any other function to numba, which is slow to import and
to run. ``idioms``, ``members`` and ``primitives`` hold what the two must understand alike.

``kernel`` imports ``linker`` at the first call that needs it. That closes a circle, since
``primitives`` names functions of ``_values``, which are themselves ``@compiled``.
"""
