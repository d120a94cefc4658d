"""graph-tool's binary format."""

import pickle
import struct

import numpy as np
import pytest
from graphs import arcs_of

import fixmax


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def counted(data):
    return struct.pack("<Q", len(data)) + data


def test_a_pickle_in_the_file_is_never_run(read, tmp_path):
    trap = counted(pickle.dumps(Trap(tmp_path / "sprung")))
    edges = b"\1" + struct.pack("<Q", 2) + counted(b"\1") + counted(b"\0")
    properties = [
        b"\0" + counted(b"note") + b"\x0e" + trap,
        b"\1" + counted(b"thing") + b"\x0e" + trap * 2,
        b"\2" + counted(b"weight") + b"\4" + struct.pack("<2d", 2, 3),
    ]
    whole = "⛾ gt".encode() + b"\1\0" + counted(b"") + edges + struct.pack("<Q", 3) + b"".join(properties)
    assert arcs_of(read(whole)) == {("0", "1"): 2, ("1", "0"): 3}
    assert not (tmp_path / "sprung").exists()
    for end in range(8, len(whole), 7):
        with pytest.raises(fixmax.InputError, match="cut short or damaged"):
            read(whole[:end])


@pytest.mark.parametrize("n", [3, 255, 256, 65535, 65536])
def test_what_graph_tool_writes(tmp_path, n):
    graph_tool = pytest.importorskip("graph_tool")
    graph = graph_tool.Graph(directed=n % 2 == 1)
    graph.add_edge_list([(node, (node + 1) % n) for node in reversed(range(n))] + [(1, 1), (0, 1)])
    for kind in graph_tool.value_types():
        graph.gp[kind] = graph.new_gp(kind)
        graph.vp[kind] = graph.new_vp(kind)
        graph.ep[kind] = graph.new_ep(kind)
    graph.vp["vector<string>"][0] = ["a", "é"]
    graph.vp["vector<long double>"][1] = [1.5, 2]
    graph.vp["name"] = graph.new_vp("string", vals=[f"é{node}" for node in range(n)])
    for kind in "int16_t", "double", "long double":
        graph.ep[kind].a = 1 + np.arange(graph.num_edges()) % 7
    graph.save(str(tmp_path / "graph.gt"))
    for kind in "int16_t", "double", "long double":
        ours, theirs = (fixmax.load(each, weight=kind, labels="name") for each in (tmp_path / "graph.gt", graph))
        assert (ours.labels, ours.directed) == (theirs.labels, theirs.directed)
        assert (ours.in_weights != theirs.in_weights).nnz == 0
