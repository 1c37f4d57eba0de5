"""Markdown tables, printed a row at a time."""


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def percent(value: float | None) -> str:
    return "" if value is None else f"{value:z.2f}%"
