import networkx as nx
import pytest
from graphs import arcs_of

import fixmax

GRAPH = nx.lollipop_graph(4, 3)
DIGRAPH = nx.DiGraph([(0, 1), (1, 2), (2, 0), (0, 2), (2, 3), (3, 0)])


def arcs(graph, name=str):
    return {(name(u), name(v)): 1 for u, v in graph.to_directed().edges}


def listed(graph, pattern, separator, name=str):
    return "".join(pattern.format(name(v), separator.join(map(name, graph[v]))) + "\n" for v in graph)


@pytest.mark.parametrize("graph", [GRAPH, DIGRAPH])
@pytest.mark.parametrize(
    ("pattern", "separator", "name"),
    [
        ("{} {}", " ", str),
        ("{} {}", " ", lambda v: f"GO:{v}"),
        ("{} {}", " ", lambda v: f"({v}, 0)"),
        ("{},{},,", ",", lambda v: f"Dr {v}"),
        ("{}\t{}", "\t", lambda v: f"Lu, {v}"),
        ("{}\t{}", ",", str),
        ("{}:{}", ",", lambda v: str(v + 10)),
        ("{} : {}", " ", str),
        ("{}: [{}]", ", ", str),
        ("{} -> {}", "; ", lambda v: f"Dr {v}"),
    ],
)
def test_a_node_and_its_neighbours(read, caplog, graph, pattern, separator, name):
    text = listed(graph, pattern, separator, name)
    assert arcs_of(read(text, format="adjlist", directed=graph.is_directed())) == arcs(graph, name)
    assert not caplog.text


def test_what_networkx_writes_needs_no_option(tmp_path):
    nx.write_adjlist(GRAPH, path := tmp_path / "graph.txt")
    assert arcs_of(fixmax.load(path)) == arcs(GRAPH)


def test_weights_in_an_adjacency_list_are_refused(read):
    with pytest.raises(fixmax.InputError, match="'2,5' looks like a weight"):
        read("1 2,5 3,1\n2 1,5\n3 1,1\n", format="adjlist")


@pytest.mark.parametrize("graph", [GRAPH, DIGRAPH])
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(("pattern", "separator"), [("{1}", " "), ("{1},\n", ","), ("[{1}]", ", ")])
def test_rows_of_neighbours(read, graph, first, pattern, separator):
    text = listed(graph, pattern, separator, name := lambda v: str(v + first))
    options = {"format": "neighbours", "directed": graph.is_directed()}
    assert arcs_of(read(text, **options)) == arcs(graph, name)
    assert arcs_of(read("# a remark\n7 9\n" + text, header=True, **options)) == arcs(graph, name)


def test_a_blank_row_is_a_node_where_the_numbers_call_for_it(read):
    assert arcs_of(read("2 3\n\n4\n\n", format="neighbours")) == arcs(nx.Graph([(1, 2), (1, 3), (3, 4)]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("2 9\n1\n1\n", "from 1 to 9"), ("3\n2 3\n1\n1\n", "--header"), ("1: 2\n2: 1\n", "Line 1.*--format adjlist")],
)
def test_faulty_rows_of_neighbours_are_refused_by_their_cause(read, text, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        read(text, format="neighbours")
