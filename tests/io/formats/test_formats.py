import gzip
import json
import runpy
import zipfile
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
import scipy.io
from graphs import arcs_of, digraphs, zipped
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import fixmax
from fixmax.io import stored
from fixmax.io.fingerprint import fingerprint
from fixmax.io.loading import read_graph
from fixmax.io.parts.options import GraphOptions
from fixmax.io.summary import summarise
from fixmax.pipeline.catalogue import paper_networks

EDGES = [("Zoë", "New York", 1.5), ("New York", "007", 2.0), ("007", "C#", 0.25), ("C#", "Zoë", 3.0)]
WRITERS = {"graphml": nx.write_graphml, "gml": nx.write_gml, "net": nx.write_pajek, "gexf": nx.write_gexf}
WRITERS["json"] = lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph), indent=1))


def sample(kind=nx.DiGraph):
    graph = kind()
    graph.add_weighted_edges_from(EDGES)
    return graph


def expected_arcs(graph):
    return {(u, v): w for u, v, w in graph.to_directed().edges(data="weight")}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("suffix", WRITERS)
def test_what_networkx_writes(tmp_path, suffix, kind):
    path = tmp_path / f"graph.{suffix}"
    WRITERS[suffix](sample(kind), path)
    resaved = tmp_path / "no-suffix.gz"
    text = path.read_text("utf-8").replace("\n", "\r\n").replace("encoding='utf-8'", "encoding='utf-16'")
    resaved.write_bytes(gzip.compress(text.encode("utf-16")))
    for file in path, resaved:
        network = fixmax.load(file)
        assert (arcs_of(network), network.directed) == (expected_arcs(sample(kind)), kind is nx.DiGraph)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_what_scipy_writes(tmp_path, kind, dense):
    graph = nx.convert_node_labels_to_integers(sample(kind), 1)
    matrix = nx.to_numpy_array(graph)
    scipy.io.mmwrite(tmp_path / "graph.mtx", matrix if dense else sparse.coo_matrix(matrix))
    network = fixmax.load(tmp_path / "graph.mtx")
    assert (arcs_of(network), network.directed) == (
        expected_arcs(nx.relabel_nodes(graph, str)),
        kind is nx.DiGraph,
    )
    assert arcs_of(fixmax.load(tmp_path / "graph.mtx", weight=None)).keys() == arcs_of(network).keys()


@pytest.mark.parametrize("write", [nx.write_graph6, nx.write_sparse6])
def test_graph6(tmp_path, write):
    write(nx.petersen_graph(), tmp_path / "graph.g6")
    assert fingerprint(fixmax.load(tmp_path / "graph.g6")) == fingerprint(fixmax.load(nx.petersen_graph()))


GRAPHML = (
    '<graphml><key id="w" for="edge" attr.name="weight"><default>7</default></key>'
    '<graph edgedefault="directed">\n{}</graph></graphml>'
)
NODES = '<node id="a"/><node id="b"/>\n'
MATRIX = "%%MatrixMarket matrix coordinate real general\n2 2 2\n"


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        (
            GRAPHML.format(
                NODES
                + '<edge source="a" target="b" directed="false"/>'
                + '<edge source="a" target="b"><data key="w">0x1p+1</data></edge>'
            ),
            {("a", "b"): 9, ("b", "a"): 7},
        ),
        (
            '*Vertices 3\n1 "a b"\n*Arcs\n1 2 5\n*Edges\n2 3 c Blue\n*Arcslist\n3 1',
            {("a b", "2"): 5, ("2", "3"): 1, ("3", "2"): 1, ("3", "a b"): 1},
        ),
        ("*Vertices 2\n*Matrix\n0 2\n3 0", {("1", "2"): 2, ("2", "1"): 3}),
        (MATRIX + "1 2 1,5\n2 1 2,25", {("1", "2"): 1.5, ("2", "1"): 2.25}),
        (
            'graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] edge [ source 1 target 2 ] ]',
            {("1", "2"): 1, ("2", "1"): 1},
        ),
    ],
)
def test_finer_points_of_the_formats(tmp_path, text, arcs):
    (tmp_path / "graph").write_text(text)
    assert arcs_of(fixmax.load(tmp_path / "graph")) == arcs


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (
            "x",
            GRAPHML.format(NODES + '<edge source="a" target="b"><data key="w">-2</data></edge>'),
            "Line 3.*negative",
        ),
        ("x", GRAPHML.format(NODES + '<edge source="a" target="c"/>'), "Line 3.*'c'.*not declared"),
        ("x", GRAPHML.format(NODES)[:-5], "cut short"),
        ("x", '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        (
            "x",
            "graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 weight 1 ]\n"
            'edge [ source 2 target 1 weight "" ] ]',
            "Line 3.*missing",
        ),
        ("x", "graph [ node [ id 1 ]", "never closed"),
        ("x", MATRIX + "1 2 1", "announces 2 entries and holds 1"),
        ("x", MATRIX + "1 2 1\n2 1 nan", "Line 4"),
        ("x", MATRIX.replace("2 2 2", "2 3 0"), "square"),
        ("x", MATRIX.replace("2 2 2", "9999999999 9999999999 0"), "limit"),
        ("x", "*Vertices 9999999999\n", "limit"),
        ("x.mtx", "3 3 3\n1 2\n2 3", "3 entries, and 2 follow. Get the whole file of a square matrix.$"),
        ("x.g6", "Bw\nBw", "2 graphs"),
        ("x.g6", "Bww", "graph6"),
        ("x.mtx", "A title\n" + MATRIX + "1 2 1\n2 1 1", "Delete what stands before"),
        ("x.gml", "\n", "It is empty"),
        ("x.json", '// a note\n{"links": []}', "JSON.*line 1 column 1"),
    ],
)
def test_a_faulty_file_is_refused_by_its_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(fixmax.InputError, match=cause):
        fixmax.load(tmp_path / name)


def netzschleuder_zip(folder, **changes):
    tables = {
        "edges": "# source, target, weight\n0,1,2\n1,0,3\n",
        "nodes": "# index\n0\n1\n",
        "gprops": "# prop_name, value\ndirected,1\n",
    }
    (folder / "toy.csv.zip").write_bytes(zipped(**tables | changes))
    return folder / "toy.csv.zip"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"edges": "# source, target, weight\n0,1,2\n1,0,nan\n"}, "edges.csv: Line 3: the weight"),
        ({"edges": "# source, target\n0,7\n"}, "edges.csv: Line 2.*'7'.*not declared"),
        ({"nodes": "# index\n0\n1\0\n"}, "nodes.csv: It is damaged"),
        ({"gprops": "directed;1\n"}, "gprops.csv: It does not begin"),
    ],
)
def test_a_fault_in_a_zip_names_the_file_inside(tmp_path, changes, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        fixmax.load(netzschleuder_zip(tmp_path, **changes))


@pytest.mark.parametrize("extra", ["", "0"])
def test_a_further_column_does_not_change_the_direction_of_a_zip(tmp_path, extra):
    path = netzschleuder_zip(tmp_path, gprops=f"# prop_name, value, other\ndirected,1,{extra}\n")
    assert arcs_of(fixmax.load(path)) == {("0", "1"): 2, ("1", "0"): 3}


@pytest.mark.parametrize("suffix", [*WRITERS, "mtx", "csv", "zip"])
def test_a_damaged_file_raises_nothing_but_an_input_error(tmp_path, suffix):
    path, rng = tmp_path / f"graph.{suffix}", np.random.default_rng(0)
    if suffix == "zip":
        path.write_bytes(zipped(graph="a,b\nb,c\n"))
    else:
        text = MATRIX + "1 2 1\n2 1 3\n" if suffix == "mtx" else 'from,to,weight\n"a",b,1\nb,c,2\n'
        WRITERS.get(suffix, lambda *_: path.write_text(text))(sample(), path)
    assert fixmax.load(path).n >= 2
    whole = path.read_bytes()
    for _ in range(300):
        at, cut = rng.integers(len(whole)), rng.choice([0, 1, 5, 10**4])
        path.write_bytes(
            whole[:at] + bytes(rng.choice(list(b'"\n ,;[]<>*%#-0\xff'), rng.integers(2)).tolist()) + whole[at + cut :]
        )
        with suppress(fixmax.InputError):
            fixmax.load(path)


@pytest.mark.parametrize(
    ("name", "directed", "counts"),
    [
        ("uni_email.csv.zip", True, (1133, 10903, 1133)),
        ("internet_as.csv.zip", None, (22963, 48436, 22963)),
        ("internet_top_pop__Kdl.csv.zip", False, (754, 899, 754)),
        ("power.xml.zst", None, (4941, 6594, 4941)),
        ("polblogs.xml.zst", None, (1490, 19090, 793)),
        ("wiki-Vote.txt", None, (7115, 103689, 1300)),
        ("MapOfScience.gml", None, (687, 13046, 677)),
    ],
)
def test_real_files(shared, name, directed, counts):
    options = GraphOptions(directed=directed, largest_component=True)
    facts = summarise(read_graph(shared / "samples" / name, options), options)
    assert (facts["nodes_in_file"], facts["edges_in_file"], facts["nodes"]) == counts


def test_real_files_that_are_refused(shared):
    for name, cause in ("polblogs.gml.zst", "damaged"), ("uni_email.csv.zip", "--directed or --undirected"):
        with pytest.raises(fixmax.InputError, match=cause):
            fixmax.load(shared / "samples" / name)


def test_the_bundled_networks_have_their_fingerprints():
    for spec in map(paper_networks().get, ("elegans", "polblogs")):
        assert (
            fingerprint(fixmax.load(spec["source"], weight=spec["weight"], largest_component=True))
            == spec["fingerprint"]
        )


def test_the_bundled_networks_are_what_the_script_exports(tmp_path, request):
    pytest.importorskip("graph_tool", reason="graph-tool is not installed")
    data = request.config.rootpath / "data"
    for entry in "celegansneural", "polblogs":
        runpy.run_path(str(data / "export_bundled.py"))["export"](entry, tmp_path)
        with (
            zipfile.ZipFile(tmp_path / f"{entry}.csv.zip") as new,
            zipfile.ZipFile(data / f"{entry}.csv.zip") as old,
        ):
            assert list(map(new.read, new.namelist())) == list(map(old.read, old.namelist()))


def test_graph_tool_objects_and_files(tmp_path):
    graph_tool = pytest.importorskip("graph_tool", reason="graph-tool is not installed")
    graph = graph_tool.Graph()
    graph.ep.weight = graph.new_ep("double")
    graph.add_edge_list([(0, 1, 9), (1, 2, 1.5), (2, 1, 4)], eprops=[graph.ep.weight])
    assert arcs_of(fixmax.load(graph_tool.GraphView(graph, vfilt=lambda v: v != 0))) == {
        (1, 2): 1.5,
        (2, 1): 4,
    }
    graph.vp.town = graph.new_vp("string", ["Ayr", "Bath", "Cork"])
    graph.ep.Weight = graph.ep.weight
    del graph.ep["weight"]
    view = graph_tool.GraphView(graph, vfilt=lambda v: v != 0)
    assert arcs_of(fixmax.load(view, labels="town")) == {("Bath", "Cork"): 1.5, ("Cork", "Bath"): 4}
    for name in "graph.gt", "graph.gt.gz", "graph.xml", "graph.gml":
        graph.save(str(tmp_path / name))
        assert fixmax.load(tmp_path / name, largest_component=True, labels="town").labels == ("Bath", "Cork")
        assert sorted(arcs_of(fixmax.load(tmp_path / name, largest_component=True)).values()) == [1.5, 4]


@given(digraphs, st.randoms(use_true_random=False))
def test_the_fingerprint_ignores_order_and_nothing_else(network, rng):
    matrix, order = network.in_weights.toarray().T, rng.sample(range(network.n), network.n)
    assert fingerprint(fixmax.load(matrix[np.ix_(order, order)])) == fingerprint(network)
    matrix[0, 1] += 1
    assert fingerprint(fixmax.load(matrix)) != fingerprint(network)


def test_a_stored_network_comes_back_whole(tmp_path, monkeypatch):
    stored.save_network(fixmax.load(sample()), tmp_path / "graph.npz")
    assert arcs_of(stored.open_network(tmp_path / "graph.npz")) == expected_arcs(sample())
    monkeypatch.setattr(stored, "FORMAT", 0)
    with pytest.raises(fixmax.InputError, match="later fixmax"):
        stored.open_network(tmp_path / "graph.npz")
