"""A reconstruction of the paper's Figure 2, whose graph is not given in its text."""

import networkx as nx
import numpy as np

from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.model.process import Process
from fixmax.io import load
from fixmax.theory.two_stars_graph import EDGES, SEED_SETS


def curves() -> list[dict[str, object]]:
    network = load(nx.Graph(EDGES))
    rows: list[dict[str, object]] = []
    for r in np.logspace(-2, 2, 81):
        fp = fixation_table(Process(network, r)).values
        for name, seeds in SEED_SETS.items():
            rows.append({"seeds": name, "r": r, "fp": fp[set_index(network.indices_of(seeds))]})
    return rows
