"""Graphs and closed forms that several test files use."""

import io
import zipfile

import numpy as np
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


def assert_near(found, truth):
    """Within twice the 95% interval, which chance breaks about once in 10,000."""
    assert found.value - 2 * (found.value - found.low) - 1e-12 <= truth, (found, truth)
    assert truth <= found.value + 2 * (found.high - found.value) + 1e-12, (found, truth)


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
