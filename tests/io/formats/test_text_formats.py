import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
from graphs import zipped
from scipy import sparse
from written import arcs_read, both_ways, write

import fixmax
from fixmax.io.loading import read_graph
from fixmax.io.parts.options import GraphOptions


@pytest.mark.parametrize("gap", [" ", "\n"])
@pytest.mark.parametrize(
    ("written", "label"),
    [
        (r'"say \"hi\" and go"', 'say "hi" and go'),
        (r'"\"quoted\""', '"quoted"'),
        (r'"a 5\" nail"', 'a 5" nail'),
        (r'"C:\"', "C:\\"),
        (r'"a\b"', r"a\b"),
        ('"one \\"two\\"\nthree"', 'one "two"\nthree'),
    ],
)
def test_backslashes_in_gml(tmp_path, written, label, gap):
    words = [f"Creator {written}", "graph [ directed 1", f"node [ id 1 label {written}", r'] node [ id 2 label "D:\"']
    text = gap.join([*words, '] edge [ source 1 target 2 note "x" ] ]'])
    assert arcs_read(write(tmp_path, text)) == {(label, "D:\\"): 1}


@pytest.mark.parametrize(("default", "first", "second"), [("", "directed 1", ""), ("directed 1", "", "directed 0")])
def test_a_gml_edge_has_its_own_direction(tmp_path, caplog, default, first, second):
    edges = f"edge [ source 1 target 2 {first} ] edge [ source 2 target 3 {second} ]"
    path = write(tmp_path, f"graph [ {default} node [ id 1 ] node [ id 2 ] node [ id 3 ] {edges} ]")
    assert arcs_read(path) == {("1", "2"): 1} | both_ways({("2", "3"): 1})
    assert not caplog.text


@pytest.mark.parametrize("writer", [nx.write_gml, nx.write_graphml, nx.write_gexf, None])
def test_an_omitted_weight_is_one_with_a_notice(tmp_path, said, writer):
    graph, path = nx.DiGraph([("a", "b", {"weight": 2.5}), ("b", "a", {})]), tmp_path / "graph"
    writer(graph, path) if writer else write(tmp_path, json.dumps(nx.node_link_data(graph)))
    assert arcs_read(path) == {("a", "b"): 2.5, ("b", "a"): 1}
    assert "1 of 2 edges give no weight, and weigh 1" in said.text
    assert arcs_read(path, weight=None) == {("a", "b"): 1, ("b", "a"): 1}


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><graph edgedefault="directed"><node id="é"/><edge source="e\u0301" target="é"/></graph></graphml>',
        'graph [ node [ id "é" ] edge [ source "e\u0301" target "é" ] ]',
        '{"nodes": [{"id": "é"}], "links": [{"source": "e\u0301", "target": "é"}]}',
        "é pp e\u0301",
    ],
)
def test_another_unicode_spelling_is_the_same_node(tmp_path, text):
    assert arcs_read(write(tmp_path, text, "graph.sif")) == {("é", "é"): 1}


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ('A survey\nof two\n*Network x\n*Description "y"\nmore\n*Vertices 2\n*Arcs\n1 2 3', {("1", "2"): 3}),
        ("*Vertices 2\n*Date 2020\n*Arcs\n1 2 3\n*Partition p\n*Vertices 2\n1\n2", {("1", "2"): 3}),
        ("*Vector v\n*Vertices 2\n0.5\n2\n*Network x\n*Vertices 2\n*Arcs\n2 1", {("2", "1"): 1}),
        ("*Vertices 3 1\n*Matrix\n2 3", both_ways({("1", "2"): 2, ("1", "3"): 3})),
        ("*Vertices 4 2\n*Matrix\n0 5\n1 0", both_ways({("1", "4"): 5, ("2", "3"): 1})),
        ("*Vertices 2 1\n*Matrix\n0 5\n0 0", {("1", "2"): 5}),
        ("*Vertices 3 1\n*Edges\n1 3", both_ways({("1", "3"): 1})),
    ],
)
def test_sections_of_pajek(tmp_path, caplog, text, arcs):
    assert arcs_read(write(tmp_path, text)) == arcs
    assert not caplog.text


@pytest.mark.parametrize(
    ("links", "named"),
    [
        ('*Arcs :1 "likes"\n1 2\n*Arcs :2 "owes"\n2 1\n*Arcs :3 "empty"', "'likes', 'owes' were"),
        ('*Arcs :1 "likes"\n*Arcs\n1: 1 2\n2: 2 1', "'likes', 2 were"),
        ("*Matrix\n0 1\n0 0\n*Matrix\n0 0\n1 0", "matrix 1, matrix 2 were"),
    ],
)
def test_pajek_relations_are_not_merged_in_silence(tmp_path, said, links, named):
    assert arcs_read(write(tmp_path, f"*Vertices 2\n{links}")) == both_ways({("1", "2"): 1})
    assert named in said.text


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "hermitian"])
@pytest.mark.parametrize("dtype", [np.uint32, np.uint64, np.int32, np.float32])
def test_each_kind_of_matrix_that_scipy_writes(tmp_path, dtype, symmetry, dense):
    matrix = np.array([[0, 3], [3, 2]], dtype)
    scipy.io.mmwrite(tmp_path / "g.mtx", matrix if dense else sparse.coo_matrix(matrix), "a\nb", symmetry=symmetry)
    assert arcs_read(tmp_path / "g.mtx") == both_ways({("1", "2"): 3, ("2", "2"): 2})


@pytest.mark.parametrize(
    ("text", "arcs", "nodes"),
    [
        ("a pp b c\nd\n", {("a", "b"): 1, ("a", "c"): 1}, "abcd"),
        ("New York\tflies to\tb\t\nSan Jose\n", {("New York", "b"): 1}, ["New York", "b", "San Jose"]),
        ("# made by hand\nsource interaction target\n1  2  3\t\n", {("1", "3"): 1}, "13"),
    ],
)
def test_sif(tmp_path, caplog, text, arcs, nodes):
    path = write(tmp_path, text, "graph.sif")
    assert arcs_read(path, directed=True) == arcs
    assert not caplog.text
    assert arcs_read(path) == both_ways(arcs)
    assert list(read_graph(path, GraphOptions()).edges.labels) == list(nodes)


def test_sif_relations_are_not_merged_in_silence(tmp_path, said):
    assert arcs_read(write(tmp_path, "a pp b\na pd b"), format="sif", directed=True) == {("a", "b"): 1}
    assert "'pp', 'pd'" in said.text


def test_a_table_named_sif_is_read_as_its_error_advises(tmp_path):
    path = write(tmp_path, "a pp b 0.5\nb pp c 2\n", "graph.sif")
    with pytest.raises(fixmax.InputError, match=r"--format edgelist --columns 1,3 --weight 4.*--format sif"):
        arcs_read(path)
    assert arcs_read(path, format="edgelist", columns="1,3", weight="4") == both_ways({("a", "b"): 0.5, ("b", "c"): 2})
    assert ("a", "0.5") in arcs_read(path, format="sif")
    path = write(tmp_path, "PARTICIPANT_A\tTYPE\tPARTICIPANT_B\tPAPER\na\tpp\tb\tx\nb\tpp\tc\ty\n", "graph.sif")
    with pytest.raises(fixmax.InputError, match="--format edgelist --header --columns 1,3"):
        arcs_read(path)
    assert arcs_read(path, format="edgelist", header=True, columns="1,3") == both_ways({("a", "b"): 1, ("b", "c"): 1})


def links(*pairs):
    return [{"source": source, "target": target} for source, target in pairs]


@pytest.mark.parametrize(
    ("document", "arc"),
    [
        ({"nodes": [{"name": "Ann"}, {"name": "Bo"}], "links": links((1, 0))}, ("Bo", "Ann")),
        ({"nodes": [{"name": "Ann"}, {"name": "Bo"}], "edges": links(("Bo", "Ann"))}, ("Bo", "Ann")),
        ({"nodes": [{"name": "1"}, {"name": "0"}], "links": links((1, 0))}, ("0", "1")),
        ({"nodes": [{"name": "Ann"}, {"name": "Ann"}], "links": links((1, 0))}, ("1", "0")),
        ({"nodes": [{"id": "Ann"}, {"id": "Bo"}], "links": links((1, 0))}, ("Bo", "Ann")),
        ({"nodes": [{"id": 1}, {"id": 0}], "links": links((1, 0))}, ("1", "0")),
        ({"nodes": [{"id": 1}, {"id": 2}], "links": links((1, 0))}, ("2", "1")),
        ({"nodes": ["Ann", "Bo"], "links": links((1, 0))}, ("Bo", "Ann")),
        (links(("Bo", "Ann")), ("Bo", "Ann")),
        (nx.node_link_data(nx.DiGraph([((0, 1), ("a", (2, 3)))])), ("(0, 1)", "('a', (2, 3))")),
        (nx.cytoscape_data(nx.DiGraph([(7, 5)])), ("7", "5")),
    ],
)
def test_what_the_ends_of_a_json_link_mean(tmp_path, document, arc):
    assert arcs_read(write(tmp_path, json.dumps(document)), directed=True) == {arc: 1}


def test_json_attributes_are_offered_and_can_be_used(tmp_path, said):
    nodes = [{"id": 5, "name": "Ann"}, {"id": 6, "data": {"name": "Bo"}}]
    path = write(tmp_path, json.dumps({"nodes": nodes, "links": [{"source": 5, "target": 6, "value": 3}]}))
    assert arcs_read(path) == both_ways({("5", "6"): 1})
    assert all(offer in said.text for offer in ("'value'", "--labels name", "--directed"))
    assert arcs_read(path, weight="value", labels="name", directed=True) == {("Ann", "Bo"): 3}


def test_labels_from_a_netzschleuder_zip(tmp_path):
    nodes = '# index, name, id, _pos\n0,"Ann, Jr",8,x\n1,Bo,9\n'
    path = write(tmp_path, zipped(nodes=nodes, edges="# source, target\n1,0\n"))
    for labels, arc in {None: ("1", "0"), "index": ("1", "0"), "id": ("9", "8"), "name": ("Bo", "Ann, Jr")}.items():
        assert arcs_read(path, directed=True, labels=labels) == {arc: 1}


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 2\n1 "Ann"\n2 "Bo"\n*Arcs\n2 1',
        'graph [ directed 1 node [ id 1 label "Ann" ] node [ id 2 label "Bo" ] edge [ source 2 target 1 ] ]',
    ],
)
def test_ids_can_be_asked_for_in_place_of_labels(tmp_path, text):
    assert arcs_read(write(tmp_path, text)) == {("Bo", "Ann"): 1}
    assert arcs_read(tmp_path / "graph", labels="id") == {("2", "1"): 1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("*Vertices 3\n*Matrix\n0 1 1\n1 0 1", "2 rows and needs 3"),
        ("*Vertices 3 1\n*Matrix\n1 1\n1 1\n*Arcs", "2 rows and needs 1"),
        ("*Vertices 2\n*Edge\n1 2", r"Line 3 stands under \*edge"),
        ("*Vertices 2\n*Arcs\n1 2\n*Network b\n*Vertices 2", "Line 5 begins a second network"),
        ("a pp b\nb c", "Line 2 has two fields"),
        ("a\tpp\tb\nb pp c", "Line 2 has spaces"),
        (json.dumps({"nodes": ["a"], "links": links(("a", "b"))}), "Link 1.*'b'.*not declared"),
        (json.dumps({"nodes": [{"id": "a"}, {}], "links": links((0, 1))}), "Node 2"),
        (json.dumps({"links": [{"source": 0, "target": 1, "weight": -1}]}), "Link 1.*negative"),
        (json.dumps({"links": [{"from": 0, "to": 1}]}), "Link 1.*source"),
        (json.dumps({"directed": "false", "links": links((0, 1))}), "neither true nor false"),
        (json.dumps({"edges": links((1, 2)), "links": links((0, 1))}), "both"),
    ],
)
def test_a_fault_is_refused_by_its_cause(tmp_path, text, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        arcs_read(write(tmp_path, text, "graph.sif"))
