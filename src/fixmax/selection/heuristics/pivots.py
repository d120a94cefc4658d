"""Closeness and betweenness on graphs that are too large for a search from every node."""

import numpy as np

from fixmax.errors import InputError
from fixmax.network import Network
from fixmax.notices import notify
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.heuristics import shortest_paths
from fixmax.selection.heuristics.centralities import oriented

PIVOTS = 256
_HOUR = 3600
_UNIT_SECONDS = 3e-8  # roughly, for each node times arc, on one thread


def exact_seconds(network: Network, heuristic: str) -> float:
    return network.n * network.in_weights.nnz * _UNIT_SECONDS * (heuristic in ("betweenness", "closeness"))


def is_too_slow(network: Network, heuristic: str, time_limit: TimeLimit) -> bool:
    return exact_seconds(network, heuristic) > (
        max(10, time_limit.deadline - time_limit.started) if time_limit.limited else _HOUR
    )


def warn_if_slow(network: Network, heuristic: str, time_limit: TimeLimit) -> None:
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
    """The heuristic, counting only the paths that end at some randomly chosen pivots."""
    pivots = effort.stream.generator().permutation(network.n)[:PIVOTS]
    return shortest_paths.scores(oriented(network, convention), heuristic, pivots, effort.time_limit)
