"""The rules on which sites operate: how many do, and which must or must not."""

from __future__ import annotations

import re

import numpy as np

from hillwalk import Array, InputError, Record, compiled, quote, suggest
from hillwalk_location._instance import Instance

CLOSED = 0
OPEN = 1
FREE = -1


class SiteRules(Record):
    """In every period, from ``fewest`` to ``most`` sites operate, and each is as ``must_be`` says.

    Raises InputError if the rules contradict each other.
    """

    def __init__(
        self, instance: Instance, must_be: Array, exactly: int | None, at_most: int | None
    ) -> None:
        if exactly and at_most:
            raise InputError("expected problem.site_count or problem.max_sites, not both")
        self.must_be = must_be
        self.fewest = exactly or 0
        self.most = exactly or at_most or instance.sites
        self.is_counted = bool(exactly or at_most)
        self.apply = self.is_counted or bool((must_be != FREE).any())
        # A site too many outweighs all the demand that it could serve, so the search keeps these
        # rules even where no plan serves everybody.
        self.weight = float(1 + instance.demands.sum(axis=1).max() + instance.minimums.sum())
        setting = f"problem.{'site_count' if exactly else 'max_sites'} is {self.most}"
        if (kept_open := int((must_be == OPEN).sum())) > self.most:
            raise InputError(f"{setting}, but {kept_open} sites must be open")
        if (available := int((must_be != CLOSED).sum())) < self.fewest:
            raise InputError(f"{setting}, but only {available} can operate")

    @compiled
    def violation(self, is_open: Array) -> float:
        """Measure how far one period's operating sites are from keeping the rules."""
        count = 0
        wrong = 0
        for site in range(len(is_open) if self.apply else 0):
            count += is_open[site]
            wrong += self.must_be[site] == 1 - is_open[site]
        # A wrong site counts twice, so that it pays to set it right even if that spoils the count.
        return float(self.weight * (2 * wrong + max(0, count - self.most, self.fewest - count)))


def with_named_sites(
    must_be: Array, instance: Instance, kept_open: str | None, kept_closed: str | None
) -> Array:
    """Return ``must_be`` with the sites that the two parameters list, which override a column."""
    opened = _listed(instance, "keep_open", kept_open)
    closed = _listed(instance, "keep_closed", kept_closed)
    for site in sorted(set(opened) & set(closed)):
        name = quote(instance.site_names[site])
        raise InputError(f"the site {name} is in both problem.keep_open and problem.keep_closed")
    must_be = must_be.copy()
    must_be[np.array(opened, int)] = OPEN
    must_be[np.array(closed, int)] = CLOSED
    return must_be


def _listed(instance: Instance, parameter: str, text: str | None) -> list[int]:
    """Find the sites in a list. It is split at semicolons, and then at commas outside a name."""
    sites = {str(name): site for site, name in enumerate(instance.site_names)}
    parts = [part.strip() for part in (text or "").split(";")]
    names = [x for part in parts for x in ([part] if part in sites else re.split(r"\s*,\s*", part))]
    for name in (name for name in names if name and name not in sites):
        advice = suggest(name, sites)
        raise InputError(f"problem.{parameter} names {quote(name)}, which is no site; {advice}")
    return [sites[name] for name in names if name]
