"""The check of our heuristics against a library agrees where it should, and can fail."""

from importlib.util import find_spec

import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph

import fixmax
from fixmax.names import CONVENTIONS, PAPER_HEURISTICS
from fixmax.selection.heuristics import centralities
from fixmax.theory import standard_rankings

HAS_GRAPH_TOOL = find_spec("graph_tool") is not None
NEEDS_GRAPH_TOOL = pytest.mark.skipif(not HAS_GRAPH_TOOL, reason="needs graph-tool")


@pytest.fixture(params=["NetworkX", pytest.param("GraphTool", marks=NEEDS_GRAPH_TOOL)])
def library(request):
    return getattr(standard_rankings, request.param)()


def outcomes(network, ours, theirs, library):
    rankings = {
        name: centralities.top_nodes(centralities.scores(network, name, ours), network.n) for name in PAPER_HEURISTICS
    }
    found = standard_rankings.compare(network, theirs, rankings, library)
    return {name: comparison.outcome for name, comparison in found.items()}


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_our_rankings_agree(library, convention, elegans):
    periodic = [nx.complete_bipartite_graph(3, 9), nx.cycle_graph(9, nx.DiGraph), nx.grid_2d_graph(5, 6)]
    for network in [elegans, random_digraph(25, 0, density=0.15), *map(fixmax.load, periodic)]:
        assert set(outcomes(network, convention, convention, library).values()) == {"agrees"}


def test_rankings_by_the_wrong_direction_differ(library):
    found = outcomes(random_digraph(25, 0, density=0.15), "incoming", "outgoing", library)
    assert found == dict.fromkeys(PAPER_HEURISTICS, "differs") | {"betweenness": "agrees"}


def test_what_a_library_cannot_settle_fails_nothing(library):
    joined = nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5))
    joined.add_edge(0, 5, weight=1e-13)
    for graph in nx.path_graph(2), nx.path_graph(300), joined:
        weighted = fixmax.load(nx.to_numpy_array(graph))
        assert "differs" not in outcomes(weighted, "outgoing", "outgoing", library).values()


def test_a_large_network_is_skipped(library):
    ring = fixmax.load(nx.cycle_graph(20_000))
    found = standard_rankings.compare(ring, "outgoing", {"degree": np.arange(ring.n)}, library)["degree"]
    assert (found.outcome, found.detail) == ("skipped", f"too large for {library.name} to rank in seconds")


def test_graph_tool_is_used_where_it_is_installed():
    assert standard_rankings.installed_library().name == ("graph-tool" if HAS_GRAPH_TOOL else "networkx with rustworkx")


def test_rustworkx_scores_as_networkx_does_on_a_graph_in_pieces():
    graph = nx.gnp_random_graph(60, 0.03, seed=1, directed=True)
    graph.add_edges_from([(0, 0), (7, 7)])
    assert not nx.is_strongly_connected(graph)
    edges = nx.to_scipy_sparse_array(graph)
    for heuristic, score in ("betweenness", nx.betweenness_centrality), ("closeness", nx.closeness_centrality):
        expected = score(graph)
        found = standard_rankings.NetworkX().scores(edges, heuristic)
        assert found == pytest.approx([expected[node] for node in range(60)])
