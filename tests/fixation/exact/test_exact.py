import csv
from fractions import Fraction

import networkx as nx
import numpy as np
import plain
import pytest
from graphs import biases, complete_graph_fp, cycle_fp, digraphs, fan, random_digraph
from hypothesis import given

import fixmax
from fixmax.fixation.methods.exact import iterative, levels, solver
from fixmax.fixation.methods.exact.subsets import membership, set_index
from fixmax.fixation.methods.exact.table import fixation_steps_table, fixation_table, solve_by_elimination, steps_table
from fixmax.fixation.model.process import Process
from fixmax.runtime.time_limit import TimeLimit

BUILDERS = {
    "complete": nx.complete_graph,
    "cycle": nx.cycle_graph,
    "path": nx.path_graph,
    "star": lambda n: nx.star_graph(n - 1),
}


def test_published_ten_node_values(shared):
    rows = list(csv.DictReader((shared / "reference/ten_nodes.csv").read_text().splitlines()))
    assert len(rows) > 60
    for row in rows:
        network, r, seeds = fixmax.load(BUILDERS[row["graph"]](10)), float(row["r"]), 1 << int(row["seed"])
        assert fixation_table(Process(network, r)).values[seeds] == pytest.approx(
            float(row["fixation_probability"]), abs=1e-10
        )
        assert steps_table(Process(network, r))[seeds] == pytest.approx(float(row["mean_steps"]), abs=1e-10)


@pytest.mark.parametrize("n", [2, 3, 10, 12, 13, 14])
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


@pytest.mark.parametrize(("n", "r"), [(5, 0.01), (8, 1e-6), (9, 0.7), (11, 1.3), (10, 1e6)])
def test_iteration_agrees_with_elimination(n, r):
    process, passes = Process(random_digraph(n, n), r), 10**5
    fp, steps = solve_by_elimination(process.flip_rates())
    values, error = iterative.Fixation(process, TimeLimit(), passes).accurate_for(
        iterative.every_entry, 1e-6, TimeLimit()
    )
    assert values == pytest.approx(fp, rel=error + 1e-12, abs=0)
    assert iterative.steps(process, TimeLimit(), passes) == pytest.approx(steps, rel=1e-8)


@pytest.mark.parametrize(("n", "r"), [(2, 2), (3, 0.5), (6, 1), (8, 1e-6), (9, 0.7), (10, 1e6)])
def test_levels_agree_with_plain_elimination(n, r):
    flips = Process(random_digraph(n, n, orders=12), r).flip_rates()
    found, (fp, steps) = levels.solve(flips, TimeLimit()), solve_by_elimination(flips)
    assert found.fp == pytest.approx(fp, rel=1e-12, abs=0)
    assert found.steps == pytest.approx(steps, rel=1e-12, abs=0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("blades", "limit"), [(4, 0.2108962120), (6, 0.2020330139)])
def test_a_fan_with_weak_spokes_reaches_its_limit(blades, limit):
    process = Process(fan(blades, 2, 1e-9), 1.2)
    assert fixation_table(process).values[1 << np.arange(process.n)].mean() == pytest.approx(limit, abs=2e-9)
    # A mutant blade and a resident one wait for a spoke.
    assert 1e9 < steps_table(process)[0b110] < 1e11


def test_the_levels_heed_the_time_limit():
    with pytest.raises(fixmax.ConvergenceError, match="time limit"):
        fixation_table(Process(fan(6, 2, 1e-9), 1.2), TimeLimit(deadline=0))
    with pytest.raises(fixmax.ConvergenceError, match="time limit"):
        levels.solve(Process(fixmax.load(nx.path_graph(6)), 1.2).flip_rates(), TimeLimit(deadline=0))


def test_twelve_nodes_are_solved_whatever_the_time_limit():
    table = fixation_table(Process(fixmax.load(nx.complete_graph(12)), 1.5), TimeLimit(deadline=0))
    assert table.values[1] == pytest.approx(complete_graph_fp(12, 1, 1.5), rel=1e-9)


def test_published_ten_node_fixation_times(shared):
    rows = list(csv.DictReader((shared / "reference/ten_nodes_fixation_times.csv").read_text().splitlines()))
    assert len(rows) > 60
    for row in rows:
        table = fixation_steps_table(Process(fixmax.load(BUILDERS[row["graph"]](10)), float(row["r"])))
        assert table.values[1 << int(row["seed"])] == pytest.approx(float(row["mean_steps_given_fixation"]), rel=1e-9)


def complete_graph_fixation_steps(n, r):
    """From 1 to n - 1 mutants, in fractions. Given fixation, their number is again a birth-and-death chain."""
    fp = [0, *(complete_graph_fp(Fraction(n), k, r) for k in range(1, n)), 1]
    rises = [0]  # mean steps from k mutants to k + 1
    for k in range(1, n):
        up = Fraction(n - k, n) * r * k / (r * k + n - 1 - k) * fp[k + 1] / fp[k]
        down = Fraction(k, n) * (n - k) / (r * (k - 1) + n - k) * fp[k - 1] / fp[k]
        rises.append((1 + down * rises[-1]) / up)
    return [float(sum(rises[k:])) for k in range(1, n)]


@pytest.mark.parametrize("n", [3, 12, 15])
@pytest.mark.parametrize("r", [Fraction(1, 10**6), Fraction(1, 2), Fraction(11, 10), Fraction(10**6)])
def test_fixation_times_however_rare_fixation_is(n, r):
    table = fixation_steps_table(Process(fixmax.load(nx.complete_graph(n)), float(r)))
    found = table.values[2 ** np.arange(1, n) - 1]
    assert table.relative_error <= 1e-6
    assert found == pytest.approx(complete_graph_fixation_steps(n, r), rel=table.relative_error)
    assert np.isnan(table.values[0])
    assert table.values[-1] == 0


def test_a_fixation_time_is_refused_where_fp_underflows():
    with pytest.raises(fixmax.ConvergenceError, match="too rare"):
        fixation_steps_table(Process(fixmax.load(nx.complete_graph(8)), 1e-60))


def test_threads_do_not_change_the_table():
    network = fixmax.load(nx.complete_graph(18))
    one, two = (fixation_table(Process(network, 1.5), TimeLimit(threads)).values for threads in (1, 2))
    assert np.array_equal(one, two)
    assert one[set_index([0, 5, 17])] == pytest.approx(complete_graph_fp(18, 3, 1.5), abs=1e-9)


def test_a_graph_past_the_limit_is_refused_with_the_alternative():
    with pytest.raises(fixmax.InputError, match=r"up to 24 nodes.*'dual'"):
        fixmax.fixation_probability(nx.cycle_graph(25), [0], 2, "exact")


def flickering(size):
    """The last node flickers between two clusters that almost never hear of each other."""
    graph, last = nx.DiGraph(nx.disjoint_union(nx.complete_graph(size), nx.complete_graph(size))), 2 * size
    graph.add_weighted_edges_from([(0, last, 1), (size, last, 1), (last, 0, 1e-14), (last, size, 1e-14)])
    return graph


def test_a_very_slow_exit_is_solved_by_levels():
    # The clusters are alike, so without a bias neither is favoured.
    table = fixation_table(Process(fixmax.load(flickering(6)), 1))
    assert table.values[set_index(range(6))] == pytest.approx(0.5, rel=1e-11)


def test_an_unconverged_value_is_an_error(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_VISITS", 0)  # give up sooner
    with pytest.raises(fixmax.ConvergenceError, match="dual"):
        fixmax.fixation_probability(flickering(7), range(7), 1.01, "exact")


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
