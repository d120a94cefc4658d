import networkx as nx
import numpy as np
import pytest
from written import arcs_read, both_ways

import fixmax


def networkx_pair(edges, nodes):
    graph = nx.DiGraph([(0, 1), (1, 0)])
    for name, values in edges.items():
        nx.set_edge_attributes(graph, {e: v for e, v in zip(graph.edges, values, strict=True) if v is not None}, name)
    for name, values in nodes.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), name)
    return graph


def igraph_pair(edges, nodes):
    return pytest.importorskip("igraph").Graph([(0, 1), (1, 0)], directed=True, edge_attrs=edges, vertex_attrs=nodes)


@pytest.fixture(params=[networkx_pair, igraph_pair])
def pair(request):
    return request.param


def test_the_weight_is_found_in_any_case_and_may_be_omitted(pair, said):
    graph = pair({"Weight": [3, None]}, {})
    assert arcs_read(graph) == {(0, 1): 3, (1, 0): 1}
    assert "1 of 2 edges give no weight" in said.text
    assert arcs_read(graph, weight=None) == {(0, 1): 1, (1, 0): 1}


def test_other_numbers_are_offered_as_weights(pair, said):
    graph = pair({"calls": [3, np.float32(4)], "colour": ["red", "blue"]}, {})
    assert arcs_read(graph) == {(0, 1): 1, (1, 0): 1}
    assert "'calls'" in said.text
    assert "colour" not in said.text
    assert arcs_read(graph, weight="calls") == {(0, 1): 3, (1, 0): 4}
    with pytest.raises(fixmax.InputError, match=r"'cals'.*'calls'"):
        fixmax.load(graph, weight="cals")
    with pytest.raises(fixmax.InputError, match=r"0 -> 1 has the weight 'red'"):
        fixmax.load(graph, weight="colour")


def test_labels_come_from_hashable_attributes(pair):
    graph = pair({}, {"place": [(5, 6), (7, 8)], "position": [[0.5], [0.7]]})
    assert fixmax.load(graph, labels="place").labels == ((5, 6), (7, 8))
    with pytest.raises(fixmax.InputError, match=r"Choose one of 'id', 'place'\."):
        fixmax.load(graph, labels="position")


def test_options_for_tables_are_refused(pair):
    with pytest.raises(fixmax.InputError, match="--columns does not apply"):
        fixmax.load(pair({}, {}), columns="1,2")


@pytest.mark.parametrize(("names", "labels"), [(["a", "b"], ("a", "b")), (["a", "a"], (0, 1)), (["a", None], (0, 1))])
def test_igraph_vertices_go_by_name_if_each_has_its_own(names, labels):
    assert fixmax.load(igraph_pair({}, {"name": names})).labels == labels


def test_an_undirected_igraph_multigraph():
    graph = pytest.importorskip("igraph").Graph([(0, 1), (1, 0), (1, 1)], edge_attrs={"weight": [2, 3, 4]})
    assert arcs_read(graph) == both_ways({(0, 1): 5, (1, 1): 4})


def test_a_masked_entry_is_no_edge():
    matrix = np.ma.masked_equal([[9, 2, 9], [2, 9, 3], [9, 3, 9]], 9)
    assert arcs_read(matrix) == both_ways({(0, 1): 2, (1, 2): 3})


@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("gap", [np.nan, np.inf])
def test_a_gap_in_a_matrix_never_becomes_an_edge(gap, weight):
    with pytest.raises(fixmax.InputError, match=r"at \[0, 2\].*0 for no edge"):
        fixmax.load(np.array([[0, 1, gap], [1, 0, 1], [gap, 1, 0]]), weight=weight)


def test_igraph_keeps_the_labels_that_it_took_from_networkx():
    graph = pytest.importorskip("igraph").Graph.from_networkx(nx.path_graph([2, 0, 1]))
    assert arcs_read(graph) == both_ways({(2, 0): 1, (0, 1): 1})
