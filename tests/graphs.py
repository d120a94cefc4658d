"""Graphs and closed forms that several test files use."""

import io
import zipfile

import networkx as nx
import numpy as np
import plain
from hypothesis import strategies as st

import fixmax


def random_digraph(n, seed, orders=2.0, density=0.3):
    """Strongly connected, with loops, and with weights spread over so many orders of magnitude."""
    rng = np.random.default_rng(seed)
    arcs = rng.random((n, n)) < density
    arcs[np.arange(n), np.roll(np.arange(n), 1)] = True
    return fixmax.load(arcs * 10 ** rng.uniform(-orders / 2, orders / 2, (n, n)))


digraphs = st.builds(random_digraph, st.integers(2, 7), st.integers(0, 10**6))
biases = st.floats(-2, 2).map(lambda exponent: 10**exponent)


def complete_graph_fp(n, seeds, r):
    return (1 - (1 - seeds / n) * r**-seeds - seeds / n * r ** (1 - seeds)) / (1 - r ** (1 - n))


def cycle_fp(n, r):
    """Allen et al. 2020, doi:10.1371/journal.pcbi.1007529."""
    return 2 * (r - 1) / (3 * r - 1 + (r - 3) * r ** (2 - n))


def moran_fp(n, seeds, r):
    return (1 - r**-seeds) / (1 - r**-n)


def moran_star_fp(leaves, r):
    """Under birth-death: of the hub, and of a leaf."""
    a, b = (leaves * r + 1) / (r * (leaves + r)), (leaves + r) / (r * (leaves * r + 1))
    return (1 - a) / (1 - a * b**leaves), (1 - b) / (1 - a * b**leaves)


def assert_near(found, truth, width=None):
    """Within twice the 95% interval, which chance breaks about once in 10,000.

    Any value is near a wide interval, so it may be only so wide: by default 0.05, and twice a smaller truth.
    """
    assert found.high - found.low <= (min(0.05, 2 * truth) if width is None else width), (found, truth)
    assert found.value - 2 * (found.value - found.low) - 1e-12 <= truth, (found, truth)
    assert truth <= found.value + 2 * (found.high - found.value) + 1e-12, (found, truth)


def assert_valid(found, truth):
    """For work that the clock cuts short: it says so, and its interval is wrong by no more than chance allows."""
    assert found.notice, found
    assert found.low - found.half_width <= truth <= found.high + found.half_width, (found, truth)
    assert found.is_unknown or found.low <= found.value <= found.high, found


def arcs_of(network):
    """{(source, target): weight}, by label."""
    matrix = network.in_weights.tocoo()
    return {
        (network.labels[v], network.labels[u]): w for u, v, w in zip(matrix.row, matrix.col, matrix.data, strict=True)
    }


def zipped(**tables):
    """A zip that holds each text as NAME.csv."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in tables.items():
            archive.writestr(f"{name}.csv", text)
    return data.getvalue()


def fan(blades, size, spoke):
    """Allen et al.'s: cliques, and a hub with a weak edge to each of their nodes."""
    weights = np.full((blades * size + 1,) * 2, spoke)
    weights[1:, 1:] = np.kron(np.eye(blades), np.ones((size, size)))
    np.fill_diagonal(weights, 0)
    return fixmax.load(weights)


def plain_chain(network, r, rule="death-birth", resident=None):
    """The matrix of one step between all sets of mutants, from the plain definition."""
    steps = np.zeros((2**network.n,) * 2)
    for state in range(len(steps)):
        mutants = {node for node in range(network.n) if state >> node & 1}
        for (parent, node), chance in plain.step_chances(network, mutants, r, rule, resident).items():
            steps[state, state | 1 << node if parent in mutants else state & ~(1 << node)] += chance
    return steps


def plain_solution(network, r, rule="death-birth", resident=None):
    """fp, mean steps, and mean steps given fixation, for every set."""
    steps = plain_chain(network, r, rule, resident)
    visits = np.linalg.inv(np.eye(len(steps) - 2) - steps[1:-1, 1:-1])
    fp = visits @ steps[1:-1, -1]
    to_fixation = visits @ fp / np.where(fp > 0, fp, np.nan)
    return np.r_[0, fp, 1], np.r_[0, visits.sum(axis=1), 0], np.r_[np.nan, to_fixation, 0]


def islands(size, count, weight, seed=0):
    """Preferential-attachment graphs, joined in a ring by edges of this weight."""
    graph = nx.disjoint_union_all([nx.barabasi_albert_graph(size, 2, seed=seed + each) for each in range(count)])
    nx.set_edge_attributes(graph, 1.0, "weight")
    for each in range(count):
        graph.add_edge(size * each + size - 1, size * ((each + 1) % count) + size - 2, weight=weight)
    return fixmax.load(graph)


def ring_solution(n, r, rule):
    """fp, mean steps, and mean steps given fixation, of one mutant on a ring. The mutants always form one stretch."""
    network = fixmax.load(nx.cycle_graph(n))
    steps = np.zeros((n + 1, n + 1))
    for held in range(1, n):
        for (parent, node), chance in plain.step_chances(network, set(range(held)), r, rule).items():
            steps[held, held + (parent < held) - (node < held)] += chance
    visits = np.linalg.inv(np.eye(n - 1) - steps[1:-1, 1:-1])
    fp = visits @ steps[1:-1, -1]
    return fp[0], visits[0].sum(), visits[0] @ fp / fp[0]
