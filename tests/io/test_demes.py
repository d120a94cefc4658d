"""The option ``sizes``, which makes each node a deme."""

import json
import pickle
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import plain
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fixmax
from fixmax.api import arguments
from fixmax.api.constraints import menu_of
from fixmax.io.fingerprint import fingerprint

MATRIX = ",A,B,C\nA,0.7,0.3,0\nB,0.1,0.8,0.1\nC,0,0.4,0.6\n"
SIZES = {"A": 2, "B": 3, "C": 1}
LABELS = ("A:1", "A:2", "B:1", "B:2", "B:3", "C:1")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.csv").write_text(MATRIX)
    (tmp_path / "sizes.csv").write_text("deme,size\nC,1\nA,2\nB,3\n")
    return tmp_path


@pytest.fixture
def demes(folder):
    return fixmax.load("m.csv", sizes=SIZES)


@given(st.lists(st.integers(1, 7), min_size=2, max_size=4), st.booleans(), st.integers(0, 99))
@settings(max_examples=25, deadline=None)
def test_members_are_exact_twins_and_share_their_demes_weights(sizes, symmetric, seed):
    flows = np.random.default_rng(seed).random((len(sizes), len(sizes)))
    flows = flows + flows.T * symmetric
    network = fixmax.load(flows, sizes=dict(enumerate(sizes)))
    assert network.directed != symmetric
    weights = network.in_weights.toarray().T
    deme_of = np.array([int(label.split(":")[0]) for label in network.labels])
    for source, target in np.ndindex(flows.shape):
        block = weights[deme_of == source][:, deme_of == target]
        assert block.shape == (sizes[source], sizes[target])
        assert len(np.unique(block)) == 1
        assert block.sum() == pytest.approx(flows[source, target], rel=1e-13)


def test_a_migration_matrix_means_what_its_owner_means(demes):
    def chance(rule, parents, children):
        steps = plain.step_chances(demes, set(), 1, rule)
        return sum(each for (parent, child), each in steps.items() if parent in parents and child in children)

    assert demes.labels == LABELS
    assert chance("birth-death", [0], [2, 3, 4]) * 6 == pytest.approx(0.3)  # an offspring from A lands in B
    assert chance("death-birth", [0, 1], [2]) * 6 == pytest.approx(0.3 / 1.5)  # a vacancy in B is filled from A


def test_one_deme_is_the_moran_process(read):
    for network in fixmax.load(np.ones((1, 1)), sizes=6), read("source,target\nA,A\n", sizes="6"):
        found = fixmax.random_fixation_probability(network, 1, 2, rule="moran")
        assert found.value == pytest.approx((1 - 1 / 2) / (1 - 2.0**-6))
    with pytest.raises(fixmax.InputError, match="Give its deme a loop"):
        fixmax.load(np.zeros((1, 1)), sizes=6)


@pytest.mark.parametrize(
    "text",
    [
        "A 2\nB 3\nC 1\n",
        "population,N\nA,2\nB,3.0\nC,1\n",
        "size;patch\r\n2;A\r\n3;B\r\n1;C\r\n",
        "island,area,Ne\nA,9,2\nB,8,3\nC,7,1\n",
    ],
)
def test_files_of_sizes(demes, folder, text):
    (folder / "n.txt").write_text(text)
    network = fixmax.load("m.csv", sizes="n.txt")
    assert (network.labels, fingerprint(network)) == (LABELS, fingerprint(demes))


def test_sizes_from_a_series_an_attribute_and_for_a_loaded_network(demes):
    graph = nx.from_pandas_adjacency(pd.read_csv("m.csv", index_col=0), nx.DiGraph)
    nx.set_node_attributes(graph, SIZES, "N")
    for source in graph, fixmax.load(graph):
        for sizes in "N", pd.Series(SIZES):
            network = pickle.loads(pickle.dumps(fixmax.load(source, sizes=sizes)))
            assert (network.in_weights != demes.in_weights).nnz == 0
            assert list(arguments.process(network, 1, "link", "N").r) == [2, 2, 3, 3, 3, 1]


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"A": 2, "B": 3}, "No size is given for 'C'"),
        (SIZES | {"B": 0}, "'B' has the size 0.*empty deme"),
        (SIZES | {"B": 2.5}, "'B' has the size 2.5.*whole number"),
        (SIZES | {"B": -1}, "negative"),
        (SIZES | {"B": np.nan}, "not a finite number"),
        (SIZES | {"D": 1}, "no node 'D'"),
        ([2, 3, 1], "as a mapping"),
        ("absent.csv", "neither a file nor an attribute"),
        *[(size, "one whole number") for size in (0, 2.5, True, np.inf, np.nan, "0", "-3", "1,000", "1.000")],
        (10**7, "more than 20,000,000 individuals"),
        (1e300, "individuals, which is the limit"),
    ],
)
def test_bad_sizes_are_refused_before_anything_is_built(folder, sizes, message):
    fixmax.load("m.csv", sizes=1)  # imports take memory too
    tracemalloc.start()
    try:
        with pytest.raises(fixmax.InputError, match=message):
            fixmax.load("m.csv", sizes=sizes)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_a_point_that_may_group_thousands_is_refused(folder):
    (folder / "n.txt").write_text("A\t1.000\nB\t30\nC\t5\n")
    with pytest.raises(fixmax.InputError, match="thousands separator"):
        fixmax.load("m.csv", sizes="n.txt")


@pytest.mark.parametrize(("edge", "message"), [((1, "1"), "written alike"), (("A", "A:2"), "both a deme and a member")])
def test_a_label_may_not_mean_two_things(edge, message):
    with pytest.raises(fixmax.InputError, match=message):
        fixmax.load(nx.Graph([edge]), sizes=2, no_loops=True)


@pytest.mark.parametrize(
    ("text", "cause", "options"),
    [
        (MATRIX.replace("0.8", "0"), "no loop at 'B'.*--no-loops", {"no_loops": True}),
        (",A,B\nA,0,0.1\nB,0.2,0\n", "diagonal.*--no-loops", {"no_loops": True}),
        ("from,to,weight\nA,A,9\nA,B,1\nB,A,1\nB,B,9\n", "--directed", {"directed": True}),
        ("from,to,weight\nA,A,9\nA,B,1\nB,B,9\n", "--undirected", {"directed": False}),
    ],
)
def test_demes_need_their_loops_and_the_direction_of_their_flows(read, text, cause, options):
    with pytest.raises(fixmax.InputError, match=cause):
        read(text, sizes=2)
    assert read(text, sizes=2, **options).labels[:2] == ("A:1", "A:2")


def test_a_size_that_is_whole_but_for_rounding(read):
    assert read(MATRIX, sizes={"A": 0.1 * 30, "B": 2, "C": 1}).n == 6


def test_the_largest_component_is_cut_first():
    graph = nx.Graph(["AA", "AB", "BB", "ZZ"])
    with pytest.raises(fixmax.InputError, match="components have sizes 2, 1"):
        fixmax.load(graph, sizes=4)
    for sizes in {"A": 1, "B": 2}, {"A": 1, "B": 2, "Z": 0}:
        network = fixmax.load(graph, sizes=sizes, largest_component=True)
        assert network.labels == ("A:1", "B:1", "B:2")
    assert list(arguments.process(network, 1, "link", {"Z": 5, "B": 2}).r) == [1, 2, 2]


def test_a_demes_value_applies_to_its_members(demes, folder):
    (folder / "bias.csv").write_text("node,bias\nB:2,4\nB,3\n")
    (folder / "some.txt").write_text("C\nA\nB:3\n")
    for biases in "bias.csv", {"B:2": 4, "B": 3}:
        assert list(arguments.process(demes, 2, "link", biases).r) == [2, 2, 3, 4, 3, 2]
    for candidates in "some.txt", ["C", "A", "B:3"]:
        menu = menu_of(demes, 9, candidates, costs={"A": 5})
        assert list(menu.is_candidate) == [True, True, False, False, True, True]
        assert list(menu.costs) == [5, 5, 1, 1, 1, 1]


def test_a_deme_as_a_seed_points_to_its_members(demes, folder, command):
    (folder / "seeds.txt").write_text("A:1\nB\n")
    advice = "'B' is a deme. For one mutant there, give 'B:1'"
    for words in "estimate --seeds B", "time --seeds-file seeds.txt", "select -k 1 --given B":
        result = command(*words.split(), "m.csv", "--sizes", "sizes.csv", "-r", 2)
        assert (result.code, advice in result.err) == (2, True)
    with pytest.raises(fixmax.InputError, match=advice):
        fixmax.fixation_probability(demes, ["B"], 2)


def test_the_commands_take_sizes(demes, folder, command):
    def run(words):
        return json.loads(command(*words.split(), "m.csv", "--sizes", "sizes.csv", "--json").out)

    facts = run("info")
    assert (facts["nodes"], facts["edges"], facts["nodes_in_file"]) == (6, 32, 3)
    assert facts["fingerprint"] == fingerprint(demes)
    assert run("estimate --seeds A:1 -r 2")["fp"] == fixmax.fixation_probability(demes, ["A:1"], 2).value
    assert run("compare -k 1 -r 2 --strategies greedy -o out")[0]["seeds"][0] in LABELS
    assert "would be lost" in command("nodes", "m.csv", "--sizes", "sizes.csv", "-r", 2, "-o", "sizes.csv").err


def test_each_graph_of_a_file_gets_the_sizes(tmp_path):
    (tmp_path / "two.g6").write_text("Bg\nCF\n")
    assert [graph.n for graph in fixmax.load_each(tmp_path / "two.g6", sizes=2, no_loops=True)] == [6, 8]
