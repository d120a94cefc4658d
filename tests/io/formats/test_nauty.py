"""graph6 that begins like JSON, digraph6, and incremental sparse6."""

import networkx as nx
import numpy as np
import pytest

import fixmax


def packed(bits):
    digits = "".join(map(str, bits))
    return "".join(chr(63 + int(digits[at : at + 6].ljust(6, "0"), 2)) for at in range(0, len(digits), 6))


def digraph6(matrix):
    size = chr(63 + len(matrix)) if len(matrix) < 63 else "~" + packed(f"{len(matrix):018b}")
    return "&" + size + packed(matrix.ravel())


def ring_with_chords(size):
    chords = np.random.default_rng(size).random((size, size)) < 0.2
    return (np.roll(np.eye(size, dtype=bool), 1, axis=1) | chords).astype(int)


@pytest.mark.parametrize("size", [28, 60])
def test_graph6_may_begin_like_json(tmp_path, size):
    graph = nx.complete_graph(size)
    graph.remove_edges_from([(1, 3), (2, 3)])
    code = nx.to_graph6_bytes(graph, header=False)
    assert code[:2] in (b"[{", b"{{")
    for name in "dense.g6", "dense.txt":
        (tmp_path / name).write_bytes(code)
    assert fixmax.load(tmp_path / "dense.g6").edges == graph.number_of_edges()
    with pytest.raises(fixmax.InputError, match="--format graph6"):
        fixmax.load(tmp_path / "dense.txt")


def test_other_suffixes_beat_a_bracket_too_but_not_real_json(tmp_path):
    path = tmp_path / "links.sif"
    path.write_text("[[a]] pp b\nb pp c\n")
    assert fixmax.load(path).labels == ("[[a]]", "b", "c")
    path.write_text('{"nodes": [{"id": "x"}, {"id": "y"}], "links": [{"source": "x", "target": "y"}]}')
    assert fixmax.load(path).labels == ("x", "y")


@pytest.mark.parametrize("size", [2, 5, 6, 70])
@pytest.mark.parametrize(("name", "header"), [("ring.d6", ""), ("ring.txt", ">>digraph6<<")])
def test_digraph6_runs_from_row_to_column(tmp_path, size, name, header):
    matrix = ring_with_chords(size)
    (tmp_path / name).write_text(header + digraph6(matrix) + "\n")
    network = fixmax.load(tmp_path / name)
    assert network.directed
    assert np.array_equal(network.in_weights.toarray().T, matrix)


def test_digraph6_may_hold_many_graphs(tmp_path):
    path = tmp_path / "family.d6"
    path.write_text("&BP_\n" + digraph6(ring_with_chords(7)) + "\n")
    triangle, other = fixmax.load_each(path)
    assert triangle.in_weights.toarray().T.tolist() == [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
    assert other.n == 7


@pytest.mark.parametrize("code", ["&BP", "&BP_?", "&BP`"])
def test_damaged_digraph6_is_refused(read, code):
    with pytest.raises(fixmax.InputError, match=r"digraph6 matrix.*Export it again"):
        read(code, format="graph6")


@pytest.mark.parametrize("content", [":BcN\n;o\n", ">>sparse6<<:BcN\n;\n", ";oN\n"])
def test_incremental_sparse6_is_refused_by_name(tmp_path, content):
    path = tmp_path / "family.s6"
    path.write_text(content)
    for load in fixmax.load, fixmax.load_each:
        with pytest.raises(fixmax.InputError, match=r"incremental sparse6.*copyg"):
            load(path)


def test_digraph6_with_no_suffix_is_offered_its_format(read):
    with pytest.raises(fixmax.InputError, match=r"digraph6\. If so, give --format graph6"):
        read("&BP_\n")
    assert read("&BP_\n", format="graph6").directed


def test_one_node_keeps_its_loop(read):
    assert read(":@^", format="graph6", sizes=2).edges == 3
    with pytest.raises(fixmax.InputError, match="no edge"):
        read(":@", format="graph6", sizes=2)
