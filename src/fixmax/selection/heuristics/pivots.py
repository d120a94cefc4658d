"""Closeness and betweenness on graphs that are too large for a search from every node."""

import numpy as np

from fixmax.errors import InputError
from fixmax.network import Network, arc_count
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import shortest_paths
from fixmax.selection.heuristics.centralities import oriented

PIVOTS = 256
_HOUR = 3600
_UNIT_SECONDS = 3e-8  # roughly, for each node times arc, on one thread


def exact_seconds(network: Network, heuristic: str) -> float:
    """Forecast how long the heuristic takes with no sampling. Only those that search from every node count."""
    if heuristic not in ("betweenness", "closeness"):
        return 0.0
    return network.n * max(arc_count(network), network.n) * _UNIT_SECONDS


def is_too_slow(network: Network, heuristic: str, time_limit: TimeLimit) -> bool:
    """Tell whether the exact heuristic would outlast the time limit and ten seconds, or with no limit an hour."""
    allowed = max(10, time_limit.deadline - time_limit.started) if time_limit.limited else _HOUR
    return exact_seconds(network, heuristic) > allowed


def warn_if_slow(network: Network, heuristic: str, time_limit: TimeLimit) -> None:
    """Give a notice if the exact heuristic takes over a minute, and raise an InputError if it is too slow."""
    seconds = exact_seconds(network, heuristic)
    duration = f"{seconds / _HOUR:.1f} hours" if seconds > _HOUR else f"{seconds / 60:.1f} minutes"
    message = (
        f"Exact {heuristic} would take about {duration} on this graph; "
        f"the strategy '{heuristic}-sampled' estimates it from {PIVOTS} nodes."
    )
    if is_too_slow(network, heuristic, time_limit):
        raise InputError(f"{message} To wait for the exact one, give a --max-seconds above {seconds:.0f}.")
    if seconds > 60:
        notify(message)


def sampled_scores(network: Network, heuristic: str, convention: str, effort: Effort) -> np.ndarray:
    """Score the nodes by the heuristic, counting only the paths that end at some randomly chosen pivots."""
    pivots = effort.stream.generator().permutation(network.n)[:PIVOTS]
    arcs = oriented(network, heuristic, convention)
    return shortest_paths.scores(arcs, heuristic, pivots, effort.time_limit, convention)
