import csv
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from graphs import biases, complete_graph_fp, cycle_fp, digraphs, random_digraph
from hypothesis import given

import fixmax
from fixmax.fixation import plain
from fixmax.fixation.exact import iterative
from fixmax.fixation.exact.subsets import membership, set_index
from fixmax.fixation.exact.table import fixation_table, steps_table
from fixmax.fixation.process import Process
from fixmax.runtime.budget import Budget


def test_published_ten_node_values(shared):
    builders = {
        "complete": nx.complete_graph,
        "cycle": nx.cycle_graph,
        "path": nx.path_graph,
        "star": lambda n: nx.star_graph(n - 1),
    }
    rows = list(csv.DictReader((shared / "reference/ten_nodes.csv").read_text().splitlines()))
    assert len(rows) > 60
    for row in rows:
        network, r, seeds = fixmax.load(builders[row["graph"]](10)), float(row["r"]), 1 << int(row["seed"])
        assert fixation_table(Process(network, r)).values[seeds] == pytest.approx(
            float(row["fixation_probability"]), abs=1e-10
        )
        assert steps_table(Process(network, r))[seeds] == pytest.approx(float(row["mean_steps"]), abs=1e-10)


@pytest.mark.parametrize("n", [2, 3, 10, 13, 14])
@pytest.mark.parametrize("r", [Fraction(1, 10**6), Fraction(1, 2), Fraction(11, 10), Fraction(10**6)])
def test_closed_forms_to_relative_accuracy(n, r):
    table = fixation_table(Process(fixmax.load(nx.complete_graph(n)), float(r)))
    for seeds in range(1, n):
        truth = float(complete_graph_fp(Fraction(n), seeds, r))
        assert table.values[2**seeds - 1] == pytest.approx(truth, rel=table.relative_error, abs=0)
    if n > 2:
        found = fixmax.fixation_probability(nx.cycle_graph(n), [0], float(r))
        assert found.low <= cycle_fp(n, r) <= found.high <= found.low * (1 + 3e-6)


@given(digraphs, biases)
def test_the_table_solves_the_plain_definition(network, r):
    fp, steps = fixation_table(Process(network, r)).values, steps_table(Process(network, r))
    for state in range(1, len(fp) - 1):
        mutants = set(np.flatnonzero(membership(network.n)[state]))
        born = [plain.mutant_chance(network, mutants, r, node) for node in range(network.n)]
        for table, cost in (fp, 0), (steps, 1):
            following = [p * table[state | 1 << u] + (1 - p) * table[state & ~(1 << u)] for u, p in enumerate(born)]
            assert table[state] == pytest.approx(cost + np.mean(following), rel=1e-9)


@given(digraphs, biases)
def test_swapping_the_types_inverts_the_bias(network, r):
    swapped = fixation_table(Process(network, 1 / r)).values[::-1]
    assert fixation_table(Process(network, r)).values == pytest.approx(1 - swapped, abs=1e-12)


@pytest.mark.parametrize(("n", "r"), [(8, 1e-6), (9, 0.7), (11, 1.3), (10, 1e6)])
def test_iteration_agrees_with_elimination(n, r):
    network = random_digraph(n, n)
    values, error = iterative.Fixation(Process(network, r), Budget()).accurate_for(lambda _: slice(1, -1), Budget())
    assert values == pytest.approx(fixation_table(Process(network, r)).values, rel=error + 1e-12, abs=0)
    assert iterative.steps(Process(network, r), Budget()) == pytest.approx(steps_table(Process(network, r)), rel=1e-8)


def test_threads_do_not_change_the_table():
    network = fixmax.load(nx.complete_graph(18))
    one, two = (fixation_table(Process(network, 1.5), Budget(threads)).values for threads in (1, 2))
    assert np.array_equal(one, two)
    assert one[set_index([0, 5, 17])] == pytest.approx(complete_graph_fp(18, 3, 1.5), abs=1e-9)


def test_a_graph_past_the_limit_is_refused_with_the_alternative():
    with pytest.raises(fixmax.InputError, match=r"up to 24 nodes.*'dual'"):
        fixmax.fixation_probability(nx.cycle_graph(25), [0], 2, "exact")


def test_an_unconverged_value_is_an_error():
    # Node 12 flickers between two clusters that almost never hear of each other.
    graph = nx.DiGraph(nx.disjoint_union(nx.complete_graph(6), nx.complete_graph(6)))
    graph.add_weighted_edges_from([(0, 12, 1), (6, 12, 1), (12, 0, 1e-14), (12, 6, 1e-14)])
    with pytest.raises(fixmax.ConvergenceError, match="dual"):
        fixmax.fixation_probability(graph, range(6), 1.01, "exact")


def test_weights_over_twelve_orders_against_exact_fractions():
    network, r = random_digraph(4, 3, orders=12, density=0.7), Fraction(3, 2)
    weights = [[Fraction(w) for w in row] for row in network.in_weights.toarray()]
    rows = [[Fraction(state == column) for column in range(16)] + [Fraction(state == 15)] for state in range(16)]
    for state in range(1, 15):
        for node, row in enumerate(weights):
            fitness = [w * (r if state >> v & 1 else 1) for v, w in enumerate(row)]
            for parent, share in enumerate(fitness):
                rows[state][state & ~(1 << node) | (state >> parent & 1) << node] -= share / sum(fitness) / 4
    for pivot in range(16):
        rows[pivot] = [x / rows[pivot][pivot] for x in rows[pivot]]
        rows = [
            row if i == pivot else [x - row[pivot] * y for x, y in zip(row, rows[pivot], strict=True)]
            for i, row in enumerate(rows)
        ]
    assert fixation_table(Process(network, 1.5)).values == pytest.approx(
        [float(row[-1]) for row in rows], rel=1e-12, abs=0
    )
