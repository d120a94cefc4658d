"""The ways to find fp: one entry each. Nothing heavy is imported, since the command line reads this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fixmax.lazy import lazy


@dataclass(frozen=True)
class Method:
    estimate: Callable[..., Any]  # of a Process, seed sets that are neither empty nor full, and an Effort
    exact_nodes: int  # on graphs up to this size, seeds too are chosen from exact values


SMALL_GRAPH = 18  # up to here the exact solution takes about as long as sampling, a second at most
EXACT_LIMIT = 24  # the solver's dozen tables then take 2 GB

METHODS = {
    "auto": Method(lazy("fixmax.fixation.choice:automatically"), SMALL_GRAPH),
    "exact": Method(lazy("fixmax.fixation.exact.table:estimates"), EXACT_LIMIT),
    "dual": Method(lazy("fixmax.fixation.dual.scorer:estimates"), 0),
    "ensemble": Method(lazy("fixmax.fixation.choice.below_one:by_ensembles"), 0),
    "guided": Method(lazy("fixmax.fixation.guided.sampler:estimates"), 0),
    "local": Method(lazy("fixmax.fixation.local.sampler:estimates"), 0),
    "forward": Method(lazy("fixmax.fixation.forward.monte_carlo:estimates"), SMALL_GRAPH),
}
