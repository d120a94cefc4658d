"""The ways to read what the paper leaves open about its experiment."""

from itertools import product
from typing import NamedTuple

from fixmax.names import CONVENTIONS


class Reading(NamedTuple):
    convention: str  # how the heuristics are defined
    edges: str  # stored, reversed or undirected: who copies whom
    weights: str  # weighted or unweighted


def _is_repeat(reading: Reading) -> bool:
    """Without directions, incoming edges are the outgoing ones. Without weights too, so are graph-tool's."""
    if reading.edges != "undirected":
        return False
    return reading.convention == "incoming" or (reading.convention, reading.weights) == ("graph-tool", "unweighted")


GRAPHS = list(product(("stored", "reversed", "undirected"), ("weighted", "unweighted")))
EVERY_COMBINATION = [Reading(convention, *graph) for convention in CONVENTIONS for graph in GRAPHS]
READINGS = [reading for reading in EVERY_COMBINATION if not _is_repeat(reading)]
PAPERS_LETTER = Reading("incoming", "stored", "weighted")
ADDED_AFTER_THE_RESULTS = ("graph-tool",)  # conventions
