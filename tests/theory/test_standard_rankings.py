"""The check of our heuristics against a library agrees where it should, and can fail."""

from importlib.util import find_spec

import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph

import fixmax
from fixmax.io.stored import open_network, save_network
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


def test_graph_tools_convention_ranks_the_graph_as_stored(library, tmp_path):
    stored = random_digraph(25, 0, density=0.15)
    save_network(fixmax.load(stored, reverse=True), tmp_path / "turned.npz")
    turned = open_network(tmp_path / "turned.npz")
    assert set(outcomes(turned, "graph-tool", "graph-tool", library).values()) == {"agrees"}
    for name in PAPER_HEURISTICS:
        expected = centralities.scores(stored, name, "graph-tool")
        for network in turned, fixmax.load(turned, reverse=True), fixmax.load(turned, sizes=1):
            assert centralities.scores(network, name, "graph-tool") == pytest.approx(expected)
    differing = {
        name for name, found in outcomes(stored, "graph-tool", "incoming", library).items() if found != "agrees"
    }
    assert differing == {"pagerank", "eigenvector", "closeness"}


@NEEDS_GRAPH_TOOL
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(("name", "weight"), [("celegansneural", "value"), ("polblogs", None)])
@pytest.mark.parametrize("is_whole", [False, True])
def test_graph_tool_with_default_arguments_picks_our_seeds(name, weight, reverse, is_whole):
    from graph_tool import Graph, centrality

    stored = fixmax.load(f"ns:{name}", weight=weight, largest_component=not is_whole, whole_graph=is_whole)
    arcs = stored.in_weights.tocoo()
    graph = Graph()
    graph.add_vertex(stored.n)
    graph.ep["weight"] = graph.new_ep("double")
    graph.add_edge_list(np.column_stack([arcs.col, arcs.row, arcs.data]), eprops=[graph.ep["weight"]])
    theirs = {
        "degree": graph.degree_property_map("in"),
        "strength": graph.degree_property_map("in", graph.ep["weight"]),
        "pagerank": centrality.pagerank(graph),
        "betweenness": centrality.betweenness(graph)[0],
        "closeness": centrality.closeness(graph),
    }
    if not is_whole:
        theirs["eigenvector"] = centrality.eigenvector(graph)[1]
    network = fixmax.load(graph, reverse=reverse, whole_graph=is_whole)
    for heuristic, found in theirs.items():
        scores = np.nan_to_num(found.a)
        seeds = fixmax.choose_seeds(network, 40, 1, heuristic, convention="graph-tool", horizon=1)
        assert scores[seeds] == pytest.approx(np.sort(scores)[::-1][:40], rel=1e-4), heuristic
