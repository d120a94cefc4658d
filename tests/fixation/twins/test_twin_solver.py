"""Exact values from the counts of twins, against the plain definition and closed forms."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from graphs import complete_graph_fp, moran_star_fp
from plain import RULES, step_chances
from twins import Twins

import fixmax
from fixmax.api import arguments
from fixmax.fixation.choice.methods import Question, Search
from fixmax.fixation.choice.plan import plan_for
from fixmax.fixation.methods.dual import pilot
from fixmax.fixation.methods.exact.limits import OutOfTime
from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.methods.twins import forecast
from fixmax.fixation.methods.twins.table import count_table
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.menu import Menu
from fixmax.selection.solved import exhaustive, twin_counts

KINDS = np.array([0, 1, 2, 1, 0, 1])


def small_network():
    """Three shuffled classes: one joined and with loops, one not joined, and a single node with a loop."""
    weights = np.array([[2, 1, 0], [0.1, 0, 3], [1, 0.5, 0]])[KINDS][:, KINDS]
    np.fill_diagonal(weights, np.array([0.7, 0, 4])[KINDS])
    return fixmax.load(weights, directed=True)


def islands(sizes, migration):
    return Twins(sizes, np.where(np.eye(len(sizes)), 1, migration))


def dense_solution(network, r, rule):
    """Give fp, the mean steps and the mean winning steps of each configuration, from the plain definition."""
    size = 2**network.n
    system = np.eye(size)
    for index in range(1, size - 1):
        mutants = {node for node in range(network.n) if index >> node & 1}
        for (parent, node), chance in step_chances(network, mutants, r, rule).items():
            system[index, set_index(mutants | {node} if parent in mutants else mutants - {node})] -= chance
    is_open = np.r_[0, np.ones(size - 2), 0]
    fp = np.linalg.solve(system, np.eye(size)[-1])
    return fp, np.linalg.solve(system, is_open), np.linalg.solve(system, is_open * fp)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("r", [0.4, 1.0, 1.7, np.array([0.5, 3, 1.2])[KINDS], np.array([0.5, 3, 1, 2, 0.5, 3])])
def test_every_start_agrees_with_the_plain_definition(rule, r):
    network = small_network()
    fp, steps, winning_steps = dense_solution(network, r, rule)
    table = count_table(Process(network, r, arguments.process(network, 2, rule, None).rule), TimeLimit())
    assert len(table.shape) < network.n

    def check(seeds, indices, chances=None):
        mean_fp, mean_steps, mean_winning = np.average(np.array([fp, steps, winning_steps])[:, indices], 1, chances)
        times = table.times(seeds)
        assert table.estimates([seeds])[0].value == pytest.approx(mean_fp, rel=1e-10)
        assert times.steps == pytest.approx(mean_steps, rel=1e-10)
        assert times.fixation_steps == pytest.approx(mean_winning / mean_fp, rel=1e-10)

    for k in range(1, network.n):
        sets = list(combinations(range(network.n), k))
        for seeds in sets:
            check(np.array(seeds), [set_index(seeds)])
        check(RandomSeeds(k), [set_index(seeds) for seeds in sets])
    chances = np.arange(6) / 15
    check(RandomSeeds(1, chances), 1 << np.arange(6), chances)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("r", [1e-3, 1.1])
def test_islands_with_very_rare_migration_are_right_in_relative_terms(rule, r):
    twins = Twins((9, 7, 5), np.where(np.eye(3), 1, 1e-12), rule)
    truth = twins.fp(r)
    table = fixmax.node_probabilities(twins.network(), r, rule=rule).set_index("node")
    for node in 0, 9, 20:
        assert table["fp"][node] == pytest.approx(truth[twins.counts_of([node])], rel=1e-11, abs=0)
    found = fixmax.random_fixation_probability(twins.network(), 4, r, rule=rule)
    assert found.method == "exact"
    assert found.low <= twins.random_fp(4, r) <= found.high


def test_a_large_star_has_its_closed_form():
    found = fixmax.fixation_probabilities(nx.star_graph(999), [[0], [1]], 1.1, rule="birth-death")
    assert [each.method for each in found] == ["exact", "exact"]
    assert [each.value for each in found] == pytest.approx(moran_star_fp(999, 1.1), rel=1e-10)


def test_a_value_far_below_the_floats_is_exact_in_its_logarithm():
    truth = complete_graph_fp(Fraction(400), 3, Fraction(1, 100))
    found = fixmax.fixation_probability(nx.complete_graph(400), range(3), 0.01)
    assert found.log10_low <= math.log10(truth.numerator) - math.log10(truth.denominator) <= found.log10_high
    assert found.log10_high - found.log10_low < 1e-9
    assert str(found) == f"fp = {float(truth * 10**793):.2f}e-793 (exact)"


def test_the_time_of_a_very_rare_fixation_mirrors_that_of_a_likely_one():
    """In Moran's process on a complete graph, one mutant that fixes takes as long at 1/r as at r."""
    network = fixmax.load(nx.complete_graph(400))
    rare = fixmax.fixation_time(network, [0], 0.01, rule="birth-death")
    likely = fixmax.fixation_time(network, [0], 100, rule="birth-death")
    assert rare.method == "exact"
    assert rare.fixation_steps == pytest.approx(likely.fixation_steps, rel=1e-10)


def test_a_value_that_underflow_may_have_spoilt_is_refused():
    source_and_sink = Twins((3, 3), ((1, 1), (1e-295, 1)))
    table = count_table(Process(source_and_sink.network(), 2.0), TimeLimit())
    assert table.estimates([np.arange(3)])[0].value == pytest.approx(1)
    with pytest.raises(fixmax.ConvergenceError, match="could not bound its error"):
        table.estimates([np.arange(3, 6)])


def test_with_no_time_auto_gives_a_valid_range(caplog):
    found = fixmax.fixation_probability(nx.complete_graph(30), [0], 1.1, max_seconds=1e-9)
    assert found.low <= complete_graph_fp(30, 1, 1.1) <= found.high
    assert "before the exact solver was done" in caplog.text


def test_twins_that_are_slow_to_solve_are_solved_if_sampling_falls_short(monkeypatch):
    monkeypatch.setattr(forecast, "_QUICK_SECONDS", 0)
    monkeypatch.setattr(pilot, "PATIENCE", 10**4)
    twins = islands((16, 12), 1e-16)  # too faint for flips
    truth = twins.fp(1.1)
    found = fixmax.select_seeds(twins.network(), 3, 1.1, tol=0.02)
    assert found.estimate.method == "exact"
    assert found.estimate.value == pytest.approx(max(truth[first, 3 - first] for first in range(4)), rel=1e-10)


def test_the_time_limit_ends_the_work_and_spoils_no_later_try():
    process = Process(fixmax.load(nx.star_graph(50)), 1.1)
    with pytest.raises(OutOfTime):
        count_table(process, TimeLimit(deadline=0))
    assert count_table(process, TimeLimit()).log_fp[1, 50] == 0


@pytest.mark.parametrize(
    ("sizes", "solver", "last_resort"),
    [
        ((9, 9), Search.TABLE, None),
        ((10, 9), Search.COUNTS, None),
        ((20, 20, 20), Search.COUNTS, None),
        ((40, 40, 40), None, Search.COUNTS),
        ((2,) * 10, None, Search.TABLE),
        ((50, 50, 50, 50), None, None),
    ],
)
def test_which_solver_auto_plans(sizes, solver, last_resort):
    process = Process(islands(sizes, 0.1).network(), 1.1)
    plan = plan_for(process, Question.SEEDS, "auto", Effort(Stream(0), tol=0.05))
    assert (plan.solver and plan.solver.search) is solver
    assert (plan.last_resort and plan.last_resort.search) is last_resort


def test_a_refusal_counts_the_nodes_and_the_states():
    with pytest.raises(fixmax.InputError, match=r"has 200\..* 4 classes here have 6,765,201 states"):
        fixmax.fixation_probability(islands((50,) * 4, 0.1).network(), [0], 1.1, "exact")
    with pytest.raises(fixmax.InputError, match=r"has 30\..* no two of these are twins"):
        fixmax.fixation_probability(nx.cycle_graph(30), [0], 1.1, "exact")


@pytest.mark.parametrize("seed", range(40))
def test_seeds_from_counts_are_as_good_as_those_from_all_sets(seed):
    rng = np.random.default_rng(seed)
    twins = Twins((3, 2, 4), rng.uniform(0.05, 1, (3, 3)) ** 3)
    process = Process(twins.network(), rng.choice([0.3, 1.5]))
    given = rng.choice(9, rng.integers(3), replace=False)
    is_candidate = (rng.random(9) < 0.8) & ~np.isin(np.arange(9), given)
    costs = rng.uniform(0.5, 2, 9) if seed % 2 else np.ones(9)
    menu = Menu(int(rng.integers(2, 5)), is_candidate, costs, given)
    values = fixation_table(process).values
    table = count_table(process, TimeLimit())
    for name in "best_set", "greedy_set":
        found = getattr(twin_counts, name)(table, menu)
        expected = getattr(exhaustive, name)(values, menu)
        assert len(set(found)) == len(found)
        assert menu.is_open[found].all()
        assert menu.cost_of(found) <= menu.limit
        ratio = values[set_index(menu.with_given(found))] / values[set_index(menu.with_given(expected))]
        # With costs, greedy on all sets may take a dearer twin, and then have less left.
        assert ratio >= 1 - 1e-9 if name == "greedy_set" and seed % 2 else ratio == pytest.approx(1)


@pytest.mark.parametrize("strategy", ["greedy", "refined", "exhaustive"])
@pytest.mark.parametrize("r", [0.01, 1.1])
def test_the_best_seeds_of_a_large_star_are_its_cheapest_leaves(strategy, r):
    costs = {200: 0.5, 100: 0.5}
    found = fixmax.select_seeds(nx.star_graph(299), 1, r, strategy, rule="birth-death", costs=costs)
    assert (sorted(found.seeds), found.estimate.method) == ([100, 200], "exact")


def test_the_fewest_seeds_for_a_target_are_exact():
    found = fixmax.fewest_seeds(nx.complete_graph(100), 0.9, 1.05)
    assert len(found.seeds) == min(k for k in range(100) if complete_graph_fp(100, k, 1.05) >= 0.9)
    assert found.estimate.method == "exact"
