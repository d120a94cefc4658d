import gzip
import json
import pickle

import networkx as nx
import pytest

import fixmax

GRAPHS = [nx.star_graph(4), nx.Graph([(0, 1), (2, 3), (3, 4)]), nx.cycle_graph(6)]


@pytest.fixture(params=["a.g6", "a.s6.gz"])
def file(request, tmp_path):
    write = nx.to_graph6_bytes if "g6" in request.param else nx.to_sparse6_bytes
    data = b"".join(write(graph, header=False) for graph in GRAPHS).replace(b"\n", b"\r\n")
    (path := tmp_path / request.param).write_bytes(gzip.compress(data) if "gz" in request.param else data)
    return path


def test_graphs_come_in_order_and_a_bad_one_does_not_end_the_file(file):
    assert [graph.n for graph in fixmax.load_each(file, largest_component=True)] == [5, 3, 6]
    graphs = fixmax.load_each(file)
    assert next(graphs).edges == 4
    with pytest.raises(fixmax.InputError, match=r"Graph 1: .*not strongly connected"):
        next(graphs)
    assert list(fixmax.amplification(graphs, 2)["graph"]) == [0]
    assert [graph.n for graph in pickle.loads(pickle.dumps(graphs))] == [6]
    with pytest.raises(fixmax.InputError, match=r"holds 3 graphs.*load_each"):
        fixmax.load(file)


def test_amplify_gives_rows_for_each_graph_and_reasons_for_the_rest(file, command, tmp_path):
    rows = json.loads(command("amplify", file, "-r", "1.1,2", "--rule", "Bd", "--json").out, parse_constant=pytest.fail)
    assert [(row["graph"], row["r"]) for row in rows] == [(graph, r) for graph in range(3) for r in (1.1, 2)]
    assert [row["verdict"] for row in rows[::2]] == ["amplifies", "not judged", "equal"]
    assert (rows[0]["reason"], rows[2]["fp"], "not strongly connected" in rows[2]["reason"]) == (None, None, True)
    assert rows[1]["fp"] == pytest.approx(fixmax.random_fixation_probability(GRAPHS[0], 1, 2, rule="Bd").value)
    text = command("amplify", file, "-r", "1.1", "--plot", tmp_path / "all.png")
    assert (text.code, text.out.count("\n"), "nan" in text.out, "1 got no answer" in text.err) == (0, 5, False, True)


def test_a_list_of_graphs_and_a_damaged_line(tmp_path):
    assert list(fixmax.amplification(GRAPHS, 2, rule="Bd")["verdict"]) == ["amplifies", "not judged", "equal"]
    (path := tmp_path / "a.g6").write_text("Bw\nD!\nBg\n")
    table = fixmax.amplification(path, 2)
    assert list(table["fp"].isna()) == [False, True, False]
    assert "not usable graph6" in table["reason"][1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["time", "--random", 1, "-r", 2, "--node-bias", "missing.csv"], "missing.csv"),
        (["slope", "--sizes", 0], "--sizes"),
        (["cooperation", "--seeds", "nobody"], "nobody"),
    ],
)
def test_an_argument_that_fails_on_every_graph_is_an_error(arguments, cause, command, tmp_path):
    (tmp_path / "three.g6").write_text("Bg\nBw\n")
    done = command(arguments[0], tmp_path / "three.g6", *arguments[1:])
    assert (done.code, done.out) == (2, "")
    assert cause in done.err


def test_what_is_read_for_each_graph_is_not_said_for_each(command, tmp_path):
    (tmp_path / "three.g6").write_text("Bg\nBw\n")
    done = command("slope", tmp_path / "three.g6", "--sizes", 2, "--no-loops")
    assert done.code == 0
    assert "Each node is a deme" not in done.err
    assert "Read a graph6 file of 2 graphs" in done.err
