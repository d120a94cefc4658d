import gzip
import io
import json
import pickle
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pytest
from graphs import zipped
from written import arcs_read, both_ways, write

import fixmax
from fixmax.io.formats import FORMATS
from fixmax.io.raw import limits

GRAPH = nx.Graph([("0", "1"), ("0", "2"), ("1", "2"), ("2", "3")])
ARCS = both_ways(dict.fromkeys(GRAPH.edges, 1))
MATRIX = nx.to_numpy_array(GRAPH)
WHAT_IS_READ = "fixmax reads edge lists"
NOISE = bytes(range(256))


def zip_of(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in names:
            archive.writestr(name, "x")
    return data.getvalue()


def saved(save):
    data = io.BytesIO()
    save(data)
    return data.getvalue()


def tar(data):
    with tarfile.open(fileobj=data, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("edges.txt"))


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("x.parquet", NOISE, WHAT_IS_READ),
        ("x", saved(lambda data: np.save(data, MATRIX)), WHAT_IS_READ),
        ("x", pickle.dumps(GRAPH), WHAT_IS_READ),
        ("x", zip_of("a.txt", "b.txt", "__MACOSX/._a.txt"), WHAT_IS_READ),
        ("x", gzip.compress(saved(tar)), WHAT_IS_READ),
        ("x.dot", "// a note\ndigraph G\n{\na -> b\n}", WHAT_IS_READ),
        ("x.dot", "digraph G {\na -> b;\nb -> c;\nc -> a;\n}", WHAT_IS_READ),
        ("x.dl", "DL N=2\nformat = edgelist1\ndata:\n1 2", WHAT_IS_READ),
        ("x.gdf", "nodedef>name\na\nedgedef>node1,node2\na,b\n", WHAT_IS_READ),
        ("x.col", "c a note\n\np edge 3 2\ne 1 2\ne 2 3\n", WHAT_IS_READ),
        ("x", '<?xml version="1.0"?>\n<graph label="x"><node id="1"/></graph>', WHAT_IS_READ),
        ("x.csv", "<!DOCTYPE html>\n<title>Not found</title>", WHAT_IS_READ),
        ("x.lgl", "# a\nb\nc\n# b\nc\n", WHAT_IS_READ),
        ("x.lgl", "# 1\n2 5\n3 1\n# 2\n3 4\n", WHAT_IS_READ),
        ("x.gw", "# a note\nLEDA.GRAPH\nstring\nint\n-2\n2\n|{a}|\n|{b}|\n1\n1 2 0 |{4}|\n", WHAT_IS_READ),
        ("x.csv", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "LFS pointer"),
        ("x.metis", "4 4\n2 4\n1 3\n2 4\n1 3\n", WHAT_IS_READ),
        ("x.graph", "% weighted\n4 3 001\n2 7\n1 7 3 1\n2 1 4 2\n3 2", WHAT_IS_READ),
        ("x", json.dumps(nx.adjacency_data(GRAPH)), "adjacency JSON"),
        ("x", "[[0, 1], [1, 0]]", "bare JSON list"),
        ("x", '{"graph": {"nodes": {}, "edges": []}}', "JSON Graph Format"),
        ("x", '{"nodes": [{"key": "1"}, {"key": "0"}], "edges": [{"source": "0", "target": "1"}]}', "Graphology"),
    ],
)
def test_a_format_that_is_not_read_is_refused(tmp_path, caplog, name, content, called):
    with pytest.raises(fixmax.InputError, match=called):
        fixmax.load(write(tmp_path, content, name))
    assert not caplog.text


def write_lgl(path):
    igraph = pytest.importorskip("igraph")
    igraph.Graph.TupleList(GRAPH.edges).write_lgl(path, weights=None)
    return {"igraph": igraph}


@pytest.mark.parametrize(
    ("name", "text", "pairs"),
    [
        ("x.xls", "a\tb\nb\tc\n", "a b,b c"),
        ("x.json", "a b\nb c\n", "a b,b c"),
        ("x.sif", "a b\nb c\n", "a b,b c"),
        ("x", "PAR1 PAR2\nPAR2 PAR3\n", "PAR1 PAR2,PAR2 PAR3"),
        ("x", "<a> <b>\n<b> <c>\n", "<a> <b>,<b> <c>"),
        ("x", "# train\n1 2\n# test\n2 3\n", "1 2,2 3"),
        ("x", "# 1\n1 2\n# 2\n2 3\n", "1 2,2 3"),
        ("x.graph", "2 1\n2 3\n3 1\n", "2 1,2 3,3 1"),
        ("x.mtx", "% no banner\n3 3 2\n1 2\n2 3\n", "1 2,2 3"),
    ],
)
def test_an_edge_list_that_only_resembles_another_format(tmp_path, name, text, pairs):
    expected = both_ways({tuple(pair.split()): 1 for pair in pairs.split(",")})
    assert arcs_read(write(tmp_path, text, name), directed=False) == expected


@pytest.mark.parametrize("suffix", ["gml", "graphml", "gt", "mtx", "paj"])
def test_a_misnamed_edge_list_is_read_as_its_error_advises(tmp_path, suffix):
    path = write(tmp_path, "\n".join(nx.generate_edgelist(GRAPH, data=False)), f"graph.{suffix}")
    with pytest.raises(fixmax.InputError, match="give --format edgelist"):
        fixmax.load(path)
    assert arcs_read(path, format="edgelist") == ARCS


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("\n".join(nx.generate_gexf(GRAPH)), "graphml"),
        ("0 1\n0 2\n1 2\n2 3", "netzschleuder"),
        (zipped(nodes="# index\n0\n1\n2\n3", edges="# source, target\n0,1\n0,2\n1,2\n2,3"), "edgelist"),
    ],
    ids=["gexf", "text", "zip"],
)
def test_a_wrong_format_can_be_left_out(tmp_path, content, name):
    with pytest.raises(fixmax.InputError, match=r"Leave (it )?out"):
        fixmax.load(write(tmp_path, content), format=name)
    assert arcs_read(tmp_path / "graph", directed=False) == ARCS


def test_an_unknown_format_lists_the_known_ones(tmp_path):
    with pytest.raises(fixmax.InputError, match=", ".join(entry.name for entry in FORMATS)):
        fixmax.load(write(tmp_path, "a b"), format="csv")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[" * 10**5, "nested"),
        (b"<gexf>" + b"<a>" * 10**5, "nested"),
        (b"graph [" + b" a [" * 10**5, "nested"),
        (b'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "entities"),
        (b"*Vertices " + b"9" * 5000, "limit"),
    ],
)
def test_a_file_that_would_fill_the_memory(tmp_path, content, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        fixmax.load(write(tmp_path, content))


@pytest.mark.parametrize(
    ("name", "head", "edge"),
    [
        ("x", "<gexf>", '<edge source="a" target="b"/>'),
        ("x", "<graphml>", '<edge source="a" target="b"/>'),
        ("x", "graph [", "edge [ source 1 target 2 ]"),
        ("x", "*Vertices 1\n*Arcs", "\n1 2"),
        ("x.sif", "a b\na pp", " b"),
    ],
)
def test_too_many_edges_are_refused_before_parsing(tmp_path, monkeypatch, name, head, edge):
    """Each file also has a fault, which a parser would report first."""
    monkeypatch.setattr(limits, "MAX_ITEMS", 20)
    with pytest.raises(fixmax.InputError, match="more than 20 "):
        fixmax.load(write(tmp_path, head + edge * 30, name))


def test_a_zip_that_unpacks_too_far(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10**4)
    with pytest.raises(fixmax.InputError, match="unpacks to more"):
        fixmax.load(write(tmp_path, zipped(nodes="# index\n0", edges="# source, target" + "\n0,0" * 10**4)))
