"""The graphs on which the statements are checked, and the process that is solved on them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx
import numpy as np
from scipy import sparse

from fixmax.fixation.methods.exact.subsets import membership
from fixmax.fixation.methods.exact.table import solve_by_elimination
from fixmax.fixation.model.process import Process
from fixmax.io import load
from fixmax.network import Network
from fixmax.runtime.streams import Stream

BELOW_ONE, ABOVE_ONE = (0.1, 0.5, 0.9), (1.1, 2.0, 10.0)


def flip_chances(network: Network, r: float) -> np.ndarray:
    return Process(network, r).flip_rates()


@dataclass
class Suite:
    """``process`` gives the flip chances. The tests put wrong ones in, to see that each check can fail."""

    max_nodes: int
    stream: Stream
    process: Callable[[Network, float], np.ndarray] = flip_chances
    _solved: dict[tuple[Network, float], tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)
    _flips: dict[tuple[Network, float], np.ndarray] = field(default_factory=dict)

    def flips(self, network: Network, r: float) -> np.ndarray:
        """Give the flip chances, and keep them for the next check that looks at single steps."""
        if (network, r) not in self._flips:
            self._flips[network, r] = self.process(network, r)
        return self._flips[network, r]

    def solve(self, network: Network, r: float) -> tuple[np.ndarray, np.ndarray]:
        """fp and mean steps, for every seed set."""
        if (network, r) not in self._solved:
            self._solved[network, r] = solve_by_elimination(self.process(network, r))
        return self._solved[network, r]

    def fp(self, network: Network, r: float) -> np.ndarray:
        return self.solve(network, r)[0]

    @cached_property
    def undirected(self) -> list[Network]:
        """Every connected graph up to ``max_nodes`` nodes, and the named regular graphs."""
        atlas = (graph for graph in nx.graph_atlas_g() if 2 <= len(graph) <= self.max_nodes)
        return [_plain(graph) for graph in atlas if nx.is_connected(graph)] + list(self.regular.values())

    @cached_property
    def digraphs(self) -> list[Network]:
        """Random ones, with loops, and with weights over two orders of magnitude."""
        rng, networks = self.stream.child("digraphs").generator(), []
        for n in np.repeat(np.arange(3, self.max_nodes + 1), 20):
            arcs = rng.random((n, n)) < 0.3
            ring = rng.permutation(n)
            arcs[ring, np.roll(ring, 1)] = True
            networks.append(load(arcs * 10 ** rng.uniform(-1, 1, (n, n))))
        return networks

    @property
    def any_graphs(self) -> list[Network]:
        return self.undirected + self.digraphs

    @cached_property
    def regular(self) -> dict[str, Network]:
        graphs = {f"cycle {n}": nx.cycle_graph(n) for n in (4, 7, 8, 10)}
        graphs |= {f"complete {n}": nx.complete_graph(n) for n in (4, 6, 8)}
        graphs |= {"Petersen": nx.petersen_graph(), "cube": nx.cubical_graph()}
        graphs |= {f"prism {2 * n}": nx.circular_ladder_graph(n) for n in (3, 5)}
        graphs |= {f"random {d}-regular {n}": self.random_regular(d, n) for d in (3, 4) for n in (8, 10)}
        return {name: load(graph) for name, graph in graphs.items() if len(graph) <= self.max_nodes + 3}

    def random_regular(self, degree: int, n: int) -> nx.Graph:
        rng = self.stream.child("regular", degree, n).generator()
        while not nx.is_connected(graph := nx.random_regular_graph(degree, n, seed=int(rng.integers(2**32)))):
            pass
        return graph


def _plain(graph: nx.Graph) -> Network:
    """Far quicker than ``load``, which counts over a thousand graphs."""
    return Network(sparse.csr_array(nx.to_numpy_array(graph)), tuple(graph), directed=False, weighted=False)


def degrees(network: Network) -> np.ndarray:
    return np.diff(network.in_weights.indptr)


def mutant_ends(network: Network) -> np.ndarray:
    """For each seed set and each edge of an undirected graph, how many of the edge's ends are seeds."""
    rows, columns = np.nonzero(np.triu(network.in_weights.toarray()))
    inside = membership(network.n).astype(np.int8)
    return inside[:, rows] + inside[:, columns]


def active_edges(network: Network) -> np.ndarray:
    """For each seed set, the number of edges between a mutant and a resident."""
    return (mutant_ends(network) == 1).sum(axis=1)
