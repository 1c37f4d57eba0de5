"""The linker, which turns parts chosen at run time into one compiled loop.

A *kernel* is a function marked ``@compiled``. A *record* is an object whose fields a kernel can
use. A *kind* is the type of a value as compiled code sees it.

``record`` and ``mirrors`` lay out a record's fields in memory, using the kinds in ``kinds``.
``kernel`` decides whether a call runs compiled, and ``linker`` loads or builds the machine code.
``reach`` lists the functions and constants that the code depends on. Their digest is the key of the
disk ``cache``, and ``guards`` checks them before a call, so stale code never runs.

Two translators produce LLVM code. ``direct`` handles loops, arithmetic and array indexing itself,
in about a millisecond per function. ``general`` hands any other function to numba, which is slow to
import and to compile. ``idioms``, ``members`` and ``primitives`` hold the rules that both share,
and ``mistakes`` words the errors. ``names``, ``source`` and ``origin`` inspect Python functions.

There is one import cycle, and it is deliberate. ``primitives`` must name the functions of
``_values`` that it replaces, and those are themselves ``@compiled``, so they import ``kernel``.
``kernel`` therefore imports ``linker``, which leads to ``primitives``, only at the first call that
needs machine code.
"""
