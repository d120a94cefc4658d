import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import arcs_of
from scipy import sparse

import fixmax
from fixmax.selection.counts import seed_count

KARATE = nx.karate_club_graph()

pytestmark = pytest.mark.usefixtures("brief_runs")


def test_repeats_loops_and_zeros():
    graph = nx.MultiGraph([(0, 1), (1, 0), (0, 0), (1, 2)])
    assert arcs_of(fixmax.load(graph)) == {(0, 0): 1, (0, 1): 1, (1, 0): 1, (1, 2): 1, (2, 1): 1}
    graph.add_weighted_edges_from([(0, 2, 0), (1, 2, 2.5)])
    assert arcs_of(fixmax.load(graph)) == {(0, 0): 1, (0, 1): 2, (1, 0): 2, (1, 2): 3.5, (2, 1): 3.5}


def test_an_edge_lets_its_target_copy_its_source():
    # Node 1 always copies node 0, which mostly copies itself.
    matrix = np.array([[9.0, 1], [1, 0]])
    assert fixmax.fixation_probability(matrix, [0], 1).value == pytest.approx(10 / 11)
    matrix[0, 1] = 5
    for graph in matrix, sparse.csr_matrix(matrix), nx.from_numpy_array(matrix, create_using=nx.DiGraph):
        assert arcs_of(fixmax.load(graph)) == {(0, 0): 9, (0, 1): 5, (1, 0): 1}
        assert arcs_of(fixmax.load(graph, reverse=True)) == {(0, 0): 9, (1, 0): 5, (0, 1): 1}
        assert arcs_of(fixmax.load(fixmax.load(graph), directed=False)) == {(0, 0): 9, (1, 0): 6, (0, 1): 6}


def test_results_come_in_the_graphs_own_labels():
    assert fixmax.select_seeds(nx.grid_2d_graph(3, 3), 1, 1.1).seeds == [(1, 1)]


def test_a_network_cannot_be_changed():
    network = fixmax.load(KARATE)
    with pytest.raises(ValueError, match="read-only"):
        network.in_weights.data[0] = 2
    with pytest.raises(AttributeError):
        network.directed = True


@pytest.mark.parametrize(
    ("k", "n", "count"),
    [("5%", 239, 12), ("5%", 1726, 86), ("5%", 50, 3), ("1%", 10, 1), ("7", 9, 7), (np.int64(2), 5, 2)],
)
def test_budgets(k, n, count):
    assert seed_count(k, n) == count


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"k": k}, "k must be a whole number from 1 to 34") for k in (0, 35, 0.05, "five", "0%", "101%", True, None)),
        *(({"r": r}, "r must be a positive number") for r in (0, -1, np.nan, np.inf, "2", None)),
        ({"tol": 0}, "tol must"),
        ({"rtol": 0}, "rtol must"),
        ({"rtol": 20}, "rtol must"),
        ({"threads": 0}, "threads must"),
        ({"max_seconds": -1}, "max_seconds must"),
        ({"rng": -1}, "rng must"),
        ({"strategy": "best"}, "strategy must be one of degree"),
        ({"strategy": "exhaustive"}, "'refined'"),
        ({"method": "fast"}, "method must"),
        ({"convention": "both"}, "convention must"),
        ({"graph": [(0, 1)]}, "not a graph"),
        ({"graph": np.ones((2, 3))}, "square"),
        ({"graph": np.array([[0, -1], [1, 0]])}, "0 -> 1 has weight -1"),
        ({"graph": nx.Graph()}, "at least two nodes"),
        ({"graph": nx.path_graph(3, nx.DiGraph)}, "not strongly connected"),
        ({"graph": "absent.csv"}, "absent.csv.*cannot be opened"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(fixmax.InputError, match=message):
        fixmax.select_seeds(**{"graph": KARATE, "k": 2, "r": 1.1} | options)


@pytest.mark.parametrize(
    ("seeds", "message"),
    [
        (["Valjan"], "Did you mean 'Valjean'"),
        (["JAVERT"], "Did you mean 'Javert'"),
        ("Valjean", "collection"),
        ([True, False, True], "mask"),
    ],
)
def test_bad_seeds_get_a_hint(seeds, message):
    with pytest.raises(fixmax.InputError, match=message):
        fixmax.fixation_probability(nx.les_miserables_graph(), seeds, 1)


@pytest.mark.parametrize(
    ("seeds", "meant", "notice"),
    [
        ({0: 1, 1: 0}, [0], "1 of 2"),
        ({0: np.False_, 2: np.True_, 3: 1.0}, [2, 3], "2 of 3"),
        ({0: 0}, [], "0 of 1"),
        ({0: True, 2: 1}, [0, 2], None),
        ({}, [], None),
        (pd.Series({3: True, 0: False}), [3], "1 of 2"),
        (pd.Series({3: True, 0: False}, dtype="boolean"), [3], "1 of 2"),
        (pd.Series({3: True, 0: False}, dtype=object), [3], "1 of 2"),
        (pd.Series([1, 0], index=[2, 3]), [0, 1], None),
        ({0: "mutant", 1: "resident"}, [0, 1], "values differ"),
        ({0: 1, 1: 0, 2: 0.5}, [0, 1, 2], "values differ"),
        ({0: 1, 1: pd.NA}, [0, 1], "values differ"),
        (dict.fromkeys([0, 1]), [0, 1], None),
        ({0: np.ones(2), 1: np.ones(2)}, [0, 1], None),
        ([0, 1, 1], [0, 1], None),
    ],
)
def test_what_a_collection_of_seeds_means(caplog, seeds, meant, notice):
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (0, 2)])
    # At r = 1, fp is the seeds' share of the degrees.
    share = sum(graph.degree[node] for node in meant) / 8
    assert fixmax.fixation_probability(graph, seeds, 1).value == pytest.approx(share)
    assert [notice in message for message in caplog.messages] == ([True] if notice else [])


@pytest.mark.parametrize("mask", [[1, 0, 0], (1, 1, 1), np.array([0.0, 1, 0]), pd.Series([0, 0, 1])])
def test_a_zero_or_one_for_each_node_is_refused_as_a_mask(mask):
    with pytest.raises(fixmax.InputError, match=r"mask.*zip\(nodes, mask\)"):
        fixmax.fixation_probability(nx.path_graph(3), mask, 1)


def test_both_of_two_nodes_are_not_a_mask():
    assert fixmax.fixation_probability(nx.path_graph(2), [0, 1], 1).value == pytest.approx(1)


def test_a_series_of_marks_may_have_no_gaps():
    with pytest.raises(fixmax.InputError, match="fillna"):
        fixmax.fixation_probability(nx.path_graph(3), pd.Series([True, None, False], dtype="boolean"), 1)


def test_the_comparison_is_tidy():
    table = fixmax.compare(KARATE, "10%", [1, 1.1], tol=0.02)
    assert (
        " ".join(table.columns)
        == "n k r strategy fp low high method seeds log10_fp log10_low log10_high rule cost budget"
    )
    assert table.groupby("r")["method"].agg(list).to_dict() == {1: ["exact"] * 7, 1.1: ["dual"] * 7}
    assert set(table["seeds"].map(len)) == {3}


def test_every_public_name_is_documented():
    assert all(getattr(fixmax, name).__doc__ for name in fixmax.__all__)


def test_an_option_of_another_function_is_refused():
    with pytest.raises(TypeError, match=r"amplification\(\) got an unexpected keyword argument 'node_bias'"):
        fixmax.amplification(nx.path_graph(3), 1.1, node_bias={0: 2})
