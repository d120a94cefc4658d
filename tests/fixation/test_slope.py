import math

import networkx as nx
import numpy as np
import pytest
from graphs import digraphs, fan, plain_solution, random_digraph
from hypothesis import given
from scipy import sparse
from verification import coverage

import fixmax
from fixmax.fixation.questions.slope import iterative, pairs, products, solved
from fixmax.runtime.time_limit import TimeLimit


@given(digraphs)
def test_the_slope_is_the_derivative_of_the_plain_definition(network):
    up, down = (plain_solution(network, 1 + step)[0] for step in (1e-4, -1e-4))
    derivative = (up - down) / 2e-4
    assert fixmax.fixation_slope(network, [0, 1]).slope == pytest.approx(derivative[3], abs=1e-6)
    singles = [1 << node for node in range(network.n)]
    assert fixmax.fixation_slope(network).slope == pytest.approx(derivative[singles].mean(), abs=1e-6)


@pytest.mark.parametrize(
    ("graph", "size"),
    [
        (nx.from_graph6_bytes(b"J?ouPjI[@i?"), 11.00075613),
        (nx.star_graph(7), 4 * 7 / 8),
        (nx.star_graph(500), 4 * 500 / 501),
        (nx.cycle_graph(70), 70),
        (fan(3, 2, 0.1), 7.462962963),
        (fan(7, 2, 0.02), 18.25451505),
    ],
)
def test_known_effective_sizes(graph, size):
    found = fixmax.fixation_slope(graph)
    assert found.effective_size_low - 1e-8 <= size <= found.effective_size_high + 1e-8
    assert (found.method, found.effective_size_high - found.effective_size_low < 1e-5 * size) == ("exact", True)


@pytest.mark.parametrize(
    ("entry", "weight", "slope", "total"),
    [
        ("celegansneural", "value", 6.946870, 28.731737),
        ("polblogs", None, 18.837239, 83.624829),
        ("wiki_science", "CosineSimilarity", 25.286808, 173.768644),
        ("twitter", None, 48.101016, 223.369042),
    ],
)
def test_the_papers_networks(entry, weight, slope, total, request, monkeypatch):
    if entry in ("wiki_science", "twitter"):
        monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", str(request.getfixturevalue("shared") / "netzschleuder"))
    network = fixmax.load(f"ns:{entry}", weight=weight, largest_component=True)
    found = fixmax.fixation_slope(network, fixmax.choose_seeds(network, "5%", 1, "neutral"))
    assert found.low - 1e-6 <= slope <= found.high + 1e-6
    assert found.effective_size == pytest.approx(2 + 2 * total, rel=2e-6)


def test_iteration_holds_the_eliminated_value_on_any_threads(monkeypatch):
    network = random_digraph(28, 1, orders=3, density=0.1)
    truth = fixmax.fixation_slope(network, [3, 5]).slope
    monkeypatch.setattr(solved, "_QUICK_NODES", 0)
    monkeypatch.setattr(solved, "_DIRECT_NODES", 0)
    monkeypatch.setattr(iterative, "_ROWS_FOR_THREADS", 0)
    one, two = (fixmax.fixation_slope(network, [3, 5], "exact", threads=threads) for threads in (1, 2))
    assert one == two
    assert one.low <= truth <= one.high < truth + 1e-4


def test_a_weak_edge_is_solved_where_iteration_fails():
    graph = nx.disjoint_union(nx.complete_graph(16), nx.complete_graph(16))
    graph.add_edge(0, 16, weight=1e-12)
    # The first clique to send a lineage that takes over wins. Of cliques of m nodes, the odds of that are r^m.
    assert fixmax.fixation_slope(graph, range(16)).slope == pytest.approx(16 / 4, rel=0.01)


@pytest.mark.parametrize("seeds", [None, [1, 2]])
def test_sampling_agrees_on_any_threads(seeds):
    network = random_digraph(9, 2)
    truth = fixmax.fixation_slope(network, seeds)
    one, two = (fixmax.fixation_slope(network, seeds, "dual", rtol=0.02, threads=threads) for threads in (1, 2))
    assert (one, one.method, one.notice) == (two, "dual", None)
    assert abs(one.slope - truth.slope) < one.high - one.low <= 0.04 * one.slope
    assert one.effective_size == pytest.approx(truth.effective_size, rel=0.04)


def test_past_the_memory_limit_it_is_sampled():
    found = fixmax.fixation_slope(nx.star_graph(6000))
    assert found.method == "dual"
    assert found.effective_size == pytest.approx(4, rel=0.1)


def test_walks_that_hardly_meet_give_only_a_lower_bound():
    graph, _ = coverage.weak_edge(1e-12)
    found = fixmax.fixation_slope(graph, range(6), "dual")
    assert found.low <= fixmax.fixation_slope(graph, range(6)).slope < found.high == math.inf
    assert "lower bound" in found.notice
    assert "slope: at least" in str(found)


def test_by_default_a_seed_that_is_hardly_met_is_given_up(monkeypatch):
    monkeypatch.setattr("fixmax.api.arguments.SPARE_EVENTS", 1e6)
    network = fixmax.load(coverage.near_trap(1e-7, 1e-1)[0])
    found = fixmax.fixation_slope(network, network.labels[-1:], "dual")
    assert found.low <= fixmax.fixation_slope(network, network.labels[-1:]).slope <= found.high
    assert "give --rtol" in found.notice


@pytest.mark.parametrize(("bridge", "size"), [(10, 210.044), (100, 301.06)])
def test_barbells_are_solved(bridge, size):
    found = fixmax.fixation_slope(nx.barbell_graph(100, bridge), method="exact")
    assert found.effective_size == pytest.approx(size, rel=2e-5)
    assert found.effective_size_high - found.effective_size_low < 1e-5 * size


@pytest.mark.parametrize("network", [random_digraph(24, 1, orders=3, density=0.1), fan(7, 2, 1e-4)])
def test_the_eigenvectors_give_the_eliminated_value(network, monkeypatch):
    truth = fixmax.fixation_slope(network, [3, 5]).slope
    for name in "_QUICK_NODES", "_DIRECT_NODES":
        monkeypatch.setattr(solved, name, 0)
    monkeypatch.setattr(pairs, "_SPECTRAL_WORK", 0)
    found = fixmax.fixation_slope(network, [3, 5], "exact")
    assert found.low <= truth <= found.high < truth + 1e-4


def test_a_directed_barbell_is_solved():
    graph = nx.DiGraph(nx.barbell_graph(60, 40))
    graph.add_edge(3, 150, weight=1e-9)  # too weak to matter, but the walk is no longer reversible
    found, plain = (fixmax.fixation_slope(each, method="exact") for each in (graph, nx.barbell_graph(60, 40)))
    assert found.effective_size == pytest.approx(plain.effective_size, rel=1e-5)


def test_a_slope_below_the_solvers_error_is_not_written_as_exact():
    graph = nx.DiGraph(nx.complete_graph(20))
    for node in range(20, 50):
        graph.add_weighted_edges_from([(node - 1, node, 9), (node, node - 1, 1)])
    assert "slope: at most" in str(fixmax.fixation_slope(graph, [49]))


def test_a_large_product_is_made_in_pieces_that_the_time_limit_ends(monkeypatch):
    monkeypatch.setattr(products, "_WORK_OF_A_PIECE", 1e4)
    table = np.random.default_rng(0).random((200, 200))
    for density in 0.02, 0.5:
        matrix = sparse.csr_array(table * (table < density))
        assert products.product(matrix, table, TimeLimit(2)) == pytest.approx(matrix.toarray() @ table)
    network = fixmax.load(table)
    monkeypatch.setattr(
        "fixmax.fixation.questions.slope.pairs.by_first_that_converges", lambda *_: pytest.fail("too late")
    )
    with pytest.raises(fixmax.ConvergenceError, match="time limit"):
        fixmax.fixation_slope(network, method="exact", max_seconds=1e-9)
