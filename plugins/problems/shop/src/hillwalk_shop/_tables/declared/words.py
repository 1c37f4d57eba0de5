"""The headings that several tables share."""

from __future__ import annotations


def words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in text.split(","))


MACHINE = words("machines, eligible machines, resource, resources, workstation, station, equipment")
GROUP = words(
    "work center, work centre, work ctr, wc, machine group, resource group, machine type, "
    "department"
)
QUANTITY = words("quantity, qty, order quantity, order qty, lot size, batch size, pieces")
CREW = words("operator, operators needed, crew, crew size, workers, people, staff, labor, labour")
