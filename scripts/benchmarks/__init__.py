"""Benchmarks. Each prints a Markdown table; run them with nothing else on the machine."""
