import json
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest

import fixmax
from fixmax.reporting import graph_drawing

ODD = ["=1+1", "$x_$", "<b>&", "007", "é"]


@pytest.fixture
def graph(tmp_path):
    path = tmp_path / "odd.graphml"
    nx.write_graphml(nx.Graph([*nx.path_graph(ODD).edges, (ODD[0], ODD[2])]), path)
    return path


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        ("estimate --random 2 -r 2", "fp low high method nodes notice"),
        ("select --target 0.5 -r 2", "fp low high method nodes notice seeds strategy upper_bound"),
        ("nodes -r 2", "node fp low high"),
        ("amplify", "r fp low high complete verdict"),
        ("slope", "neutral slope low high effective_size method"),
        ("slope --seeds 007 --method dual", "neutral slope low high effective_size method"),
        (
            "time --seeds 007 -r 2",
            "steps steps_low steps_high fixation_steps fixation_steps_low fixation_steps_high method",
        ),
    ],
)
def test_each_question_in_json_and_in_text(command, graph, arguments, keys):
    facts = json.loads(command(*arguments.split(), graph, "--json", "--threads", 1, "--max-seconds", 60).out)
    assert set(keys.split()) <= set(facts[0] if isinstance(facts, list) else facts)
    text = command(*arguments.split(), graph)
    assert (text.code, bool(text.out), text.err.startswith("Read a GraphML")) == (0, True, True)


def test_an_unknown_time_is_null_in_json(command, graph):
    facts = json.loads(command("time", graph, "--seeds", "", "-r", 2, "--json").out, parse_constant=pytest.fail)
    assert (facts["steps"], facts["fixation_steps"], facts["fixation_steps_high"]) == (0, None, None)


def test_the_files_of_nodes_keep_labels_as_text(command, graph, tmp_path):
    truth = fixmax.node_probabilities(graph, 2).set_index("node")["fp"].to_dict()
    for name in "out.csv", "out.graphml":
        assert command("nodes", graph, "-r", 2, "-o", tmp_path / name).code == 0
    assert set(pd.read_csv(tmp_path / "out.csv", dtype=str)["node"]) == {"'=1+1", *ODD[1:]}
    written = nx.read_graphml(tmp_path / "out.graphml")
    assert dict(written.nodes(data="fp")) == truth
    assert {frozenset(edge) for edge in written.edges} == {frozenset(edge) for edge in nx.read_graphml(graph).edges}


def test_graphml_keeps_direction_and_weights(command, tmp_path):
    (tmp_path / "g.txt").write_text("a b 1\nb c 2\nc a 3\nb a 4\n")
    command("nodes", tmp_path / "g.txt", "--directed", "-r", 2, "-o", tmp_path / "g.graphml")
    edges = set(nx.read_graphml(tmp_path / "g.graphml").edges(data="weight"))
    assert edges == {("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("b", "a", 4)}


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        ("select -k 5 -r 2", "a.svg", b"<?xml"),
        ("nodes -r 0.5", "a.SVG", b"<?xml"),
        ("amplify -r 0.5,1,2", "new/a.pdf", b"%PDF"),
        ("time --seeds 007 -r 2", "a.png", b"\x89PNG"),
    ],
)
def test_pictures(command, graph, tmp_path, arguments, name, start):
    assert command(*arguments.split(), graph, "--plot", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)
    if start == b"<?xml":
        assert set(ODD) <= set(ElementTree.parse(tmp_path / name).getroot().itertext())


def test_the_curve_is_fp_of_the_first_seeds_and_a_large_graph_gets_it_alone(graph, monkeypatch):
    monkeypatch.setattr(graph_drawing, "_MOST_NODES", 4)
    (axes,) = fixmax.plot_seeds(graph, ["é", "=1+1"], 2).axes
    truth = [fixmax.fixation_probability(graph, seeds, 2).value for seeds in (["é"], ["é", "=1+1"])]
    assert list(axes.lines[0].get_ydata()) == pytest.approx(truth)
    (axes,) = fixmax.plot_nodes(graph, table := fixmax.node_probabilities(graph, 2)).axes
    degrees = [nx.read_graphml(graph).degree[node] for node in table["node"]]
    assert axes.collections[-1].get_offsets().tolist() == [
        list(pair) for pair in zip(degrees, table["fp"], strict=True)
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("estimate -r 2", "--random"),
        ("estimate --random 1 --seeds 007 -r 2", "--random"),
        ("select -r 2", "either -k"),
        ("select -k 1 --target 0.5 -r 2", "either -k"),
        ("time -r 2", "--seeds"),
        ("slope --seeds nobody", "no node 'nobody'"),
        ("amplify -r 1,x", "not 'x'"),
        ("nodes -r 2 --plot a.jpg", ".png, .pdf, .svg"),
        ("nodes -r 2 -o GRAPH", "is the graph itself"),
        ("nodes -r 2 -o GRAPH/a.csv", "Cannot write"),
    ],
)
def test_bad_input_is_refused_before_any_work(command, graph, arguments, message):
    result = command(*(word.replace("GRAPH", str(graph)) for word in arguments.split()), graph)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
