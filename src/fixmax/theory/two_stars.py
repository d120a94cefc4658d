"""A reconstruction of the paper's Figure 2, whose graph is not given in its text."""

import networkx as nx
import numpy as np

from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.exact.table import fixation_table
from fixmax.fixation.process import Process
from fixmax.io import load

POSITIONS = {
    "a1": (-2, 0.7),
    "a2": (-2, -0.7),
    "A": (-1, 0),
    "m": (0, 0),
    "B": (1, 0),
    "b1": (2, 0.7),
    "b2": (2, -0.7),
}
EDGES = [("a1", "A"), ("a2", "A"), ("A", "m"), ("m", "B"), ("B", "b1"), ("B", "b2")]
SEED_SETS = {
    "both hubs": ("A", "B"),
    "hub and middle": ("A", "m"),
    "hub and its leaf": ("A", "a1"),
    "hub and far leaf": ("A", "b1"),
    "two leaves": ("a1", "b1"),
}


def curves() -> list[dict[str, object]]:
    network = load(nx.Graph(EDGES))
    rows: list[dict[str, object]] = []
    for r in np.logspace(-2, 2, 81):
        fp = fixation_table(Process(network, r)).values
        for name, seeds in SEED_SETS.items():
            rows.append({"seeds": name, "r": r, "fp": fp[set_index(network.indices_of(seeds))]})
    return rows
