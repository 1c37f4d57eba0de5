"""Write every generated file."""

from environment import ROOT

from generated import WRITERS

if __name__ == "__main__":
    for name, text in WRITERS.items():
        (ROOT / name).parent.mkdir(exist_ok=True)
        (ROOT / name).write_text(text(), "utf-8")
