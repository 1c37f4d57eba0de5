"""A plan as one web page that works offline, and the parts that any such page is made of.

``page`` assembles the document, from ``plan``, ``tables`` and ``picture``. The whole plan is in the
markup. The scripts only add picking an owner, searching, zooming and the printed sheets.
"""
