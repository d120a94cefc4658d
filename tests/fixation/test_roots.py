"""Fixation on graphs that are not strongly connected, against a dense solve of each rule's plain definition."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from plain import RULES, step_chances

import fixmax
from fixmax.io.stored import open_network, save_network


def one_root(root_size, n, seed):
    """A random weighted digraph, with its nodes shuffled. Give it and the root's nodes."""
    rng = np.random.default_rng(seed)
    weights = rng.uniform(0.3, 3, (n, n)) * (rng.random((n, n)) < 0.25)
    weights[root_size:, :root_size] = 0
    for node in range(n):
        weights[(node + 1) % root_size if node < root_size else rng.integers(node), node] = rng.uniform(0.3, 3)
    weights[-1] = 0  # nobody copies the last node
    if root_size == 1:
        weights[0, 0] = 0
    order = rng.permutation(n)
    network = fixmax.load(weights[order][:, order], whole_graph=True)
    return network, np.flatnonzero(order < root_size).tolist()


def dense(network, r, rule):
    """For each configuration: fp, the mean steps, and the mean steps counting 0 for a run that does not fix."""
    size = 2**network.n
    left = np.eye(size)
    for state in range(1, size - 1):
        mutants = {node for node in range(network.n) if state >> node & 1}
        for (parent, node), chance in step_chances(network, mutants, r, rule).items():
            left[state, state | 1 << node if parent in mutants else state & ~(1 << node)] -= chance
    is_open = np.r_[0, np.ones(size - 2), 0]
    fp = np.linalg.solve(left, np.eye(size)[-1])
    return fp, np.linalg.solve(left, is_open), np.linalg.solve(left, is_open * fp)


def index(seeds):
    return sum(1 << node for node in seeds)


def mean_over_sets(table, n, k):
    return np.mean([table[index(seeds)] for seeds in combinations(range(n), k)])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("root_size", [1, 2, 4])
@pytest.mark.parametrize("r", [0.6, 1, 1.7, [0.5, 2, 1, 3, 0.7, 1.2]])
def test_fp_times_and_seeds_agree_with_the_plain_definition(rule, root_size, r, caplog):
    network, root = one_root(root_size, 6, root_size)
    fp, steps, winning = dense(network, r, rule)
    asked = {"rule": rule, "r": 1, "node_bias": dict(enumerate(r))} if isinstance(r, list) else {"rule": rule, "r": r}
    outside = sorted(set(range(6)) - set(root))
    for seeds in [root[0]], [root[0], outside[0]], root, outside:
        found = fixmax.fixation_probability(network, seeds, **asked)
        times = fixmax.fixation_time(network, seeds, **asked)
        assert found.value == pytest.approx(fp[index(seeds)])
        assert times.steps == pytest.approx(steps[index(seeds)])
        if seeds is outside:
            assert (found.high, math.isnan(times.fixation_steps)) == (0, True)
        else:
            assert times.fixation_steps == pytest.approx(winning[index(seeds)] / fp[index(seeds)])
    for k in 1, 3, 5:
        mean_fp = mean_over_sets(fp, 6, k)
        assert fixmax.random_fixation_probability(network, k, **asked).value == pytest.approx(mean_fp)
        times = fixmax.fixation_time(network, random=k, **asked)
        assert times.fixation_steps == pytest.approx(mean_over_sets(winning, 6, k) / mean_fp)
    by_node = fixmax.node_probabilities(network, **asked).set_index("node")["fp"]
    assert by_node.sort_index().tolist() == pytest.approx(fp[1 << np.arange(6)])
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
    for k in 1, 3, 5:
        best = fixmax.select_seeds(network, k, **asked)
        highest = max(fp[index(seeds)] for seeds in combinations(range(6), k))
        assert len(set(best.seeds)) == k
        assert (fp[index(best.seeds)], best.upper_bound) == pytest.approx((highest, highest))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("root_size", [1, 4])
def test_the_slope_and_the_effective_size_are_for_all_nodes(rule, root_size):
    network, root = one_root(root_size, 6, 7)
    slopes = (dense(network, 1.0001, rule)[0] - dense(network, 0.9999, rule)[0]) / 0.0002
    seeds = [root[0], min(set(range(6)) - set(root))]
    assert fixmax.fixation_slope(network, seeds, rule=rule).slope == pytest.approx(slopes[index(seeds)], abs=1e-6)
    found = fixmax.fixation_slope(network, rule=rule)
    uniform = mean_over_sets(slopes, 6, 1)
    size = 2 * 6 * uniform + (2 if rule == "death-birth" else 1)
    assert (found.neutral, found.slope, found.effective_size) == pytest.approx((1 / 6, uniform, size), abs=1e-5)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("root_size", [1, 3])
def test_a_mutant_placed_by_temperature(rule, root_size):
    network, _ = one_root(root_size, 6, 3)
    temperatures = np.zeros(6)
    for (parent, node), chance in step_chances(network, set(), 1, rule).items():
        is_wasted_offspring = rule == "birth-death" and not network.in_weights[node, parent]
        temperatures[node] += 0 if is_wasted_offspring else chance
    expected = temperatures @ dense(network, 2, rule)[0][1 << np.arange(6)] / temperatures.sum()
    found = fixmax.random_fixation_probability(network, 1, 2, rule=rule, placement="temperature")
    assert found.value == pytest.approx(expected)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("root_size", [1, 3])
@pytest.mark.parametrize("method", ["flips", "forward"])
def test_sampled_times(rule, root_size, method):
    network, root = one_root(root_size, 6, 11)
    fp, steps, winning = dense(network, 1.5, rule)
    outside = sorted(set(range(6)) - set(root))
    for seeds in root[:1], outside:
        found = fixmax.fixation_time(network, seeds, 1.5, method, rule=rule, rtol=0.03)
        assert found.notice is None
        assert found.steps == pytest.approx(steps[index(seeds)], rel=0.06)
        expected = math.nan if seeds is outside else winning[index(seeds)] / fp[index(seeds)]
        assert found.fixation_steps == pytest.approx(expected, rel=0.06, nan_ok=True)


@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
def test_iterated_times_agree_with_flips(rule):
    network, root = one_root(5, 15, 2)
    for seeds in root[:2], sorted(set(range(15)) - set(root)):
        solved = fixmax.fixation_time(network, seeds, 0.8, "exact", rule=rule)
        sampled = fixmax.fixation_time(network, seeds, 0.8, "flips", rule=rule, rtol=0.03)
        assert solved.steps == pytest.approx(sampled.steps, rel=0.06)
        assert solved.fixation_steps == pytest.approx(sampled.fixation_steps, rel=0.06, nan_ok=True)


def test_a_burst_is_timed_by_its_twins():
    burst = fixmax.load(nx.DiGraph((0, leaf) for leaf in range(1, 100)), whole_graph=True)
    collecting_coupons = sum(100 / left for left in range(1, 100))
    assert fixmax.fixation_time(burst, [0], 2, "exact").fixation_steps == pytest.approx(collecting_coupons)
    lost = fixmax.fixation_time(burst, [1], 2, "exact")
    assert (lost.steps, lost.fixation_steps) == pytest.approx((100, math.nan), nan_ok=True)


@pytest.mark.parametrize("rule", RULES)
def test_the_directed_line_suppresses(rule):
    line = fixmax.load(nx.path_graph(1000, nx.DiGraph), whole_graph=True)
    table = fixmax.amplification(line, [0.5, 2], rule=rule)
    assert (table["fp"].tolist(), set(table["verdict"])) == ([0.001, 0.001], {"suppresses"})


@pytest.mark.parametrize(("r", "method"), [(1e-6, "exact"), (2, "exact"), (1.1, "dual")])
def test_many_random_seeds_on_a_clique_with_a_tail(r, method):
    """At a strong handicap, fp comes from the rare draws that fill most of the root."""
    graph = nx.complete_graph(20, nx.DiGraph)
    nx.add_path(graph, range(19, 200))
    chances = [math.comb(20, j) * math.comb(180, 30 - j) / math.comb(200, 30) for j in range(21)]
    expected = sum(chance * (1 - r**-j) / (1 - r**-20) for j, chance in enumerate(chances))
    found = fixmax.random_fixation_probability(fixmax.load(graph, whole_graph=True), 30, r, method, rule="link")
    assert found.low <= expected <= found.high
    assert (found.method, found.notice) == (method, None)
    assert found.value == pytest.approx(expected, rel=1e-9 if method == "exact" else 0.02, abs=0)


def test_nothing_is_spent_outside_the_root():
    network, root = one_root(2, 6, 5)
    assert sorted(fixmax.choose_seeds(network, 10, 2, costs={root[0]: 2})) == root
    outside = sorted(set(range(6)) - set(root))
    assert fixmax.select_seeds(network, 1, 2, candidates=outside).upper_bound == 0
    assert sorted(fixmax.fewest_seeds(network, 0.99, 2).seeds) == root


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph: fixmax.fixation_probability(graph, [0], 2),
        lambda graph: fixmax.random_fixation_probability(graph, 1, 1),
        lambda graph: fixmax.node_probabilities(graph, 2),
        lambda graph: fixmax.amplification(graph),
        lambda graph: fixmax.fixation_time(graph, [0], 2),
        lambda graph: fixmax.fixation_slope(graph),
        lambda graph: fixmax.select_seeds(graph, 1, 2),
        lambda graph: fixmax.fewest_seeds(graph, 0.5, 2),
        lambda graph: fixmax.compare(graph, 1, 2, ["greedy"]),
    ],
)
def test_several_roots_are_refused(ask):
    with pytest.raises(fixmax.InputError, match=r"has 2 roots.*spread"):
        ask(fixmax.load(nx.DiGraph([(0, 2), (1, 2)]), whole_graph=True))


def test_the_default_refusal_names_the_ways_on_that_work():
    with pytest.raises(fixmax.InputError, match=r"--largest-component.*--whole-graph.*spread"):
        fixmax.load(nx.DiGraph([(0, 1), (1, 0), (1, 2)]))
    with pytest.raises(fixmax.InputError, match=r"--largest-component.*spread") as refusal:
        fixmax.load(nx.Graph([(0, 1), (2, 3)]))
    assert "--whole-graph" not in str(refusal.value)


def test_a_whole_network_can_be_loaded_again(tmp_path):
    graph = nx.DiGraph([(0, 1), (1, 0), (1, 2)])
    whole = fixmax.load(graph, whole_graph=True)
    assert fixmax.load(whole) is whole
    save_network(whole, tmp_path / "whole.npz")
    assert open_network(tmp_path / "whole.npz").n == 3
    assert fixmax.load(whole, largest_component=True).labels == (0, 1)
    assert fixmax.load(whole, sizes=2, no_loops=True).n == 6
    assert fixmax.load(graph, sizes=2, no_loops=True, whole_graph=True).n == 6
    with pytest.raises(fixmax.InputError, match="not both"):
        fixmax.load(graph, whole_graph=True, largest_component=True)


def test_certain_fixation_takes_the_root_alone():
    network, root = one_root(2, 6, 5)
    assert sorted(fixmax.fewest_seeds(network, 1, 2).seeds) == root


def test_a_mutant_placed_by_temperature_never_takes_the_directed_line():
    line = fixmax.load(nx.path_graph(5, nx.DiGraph), whole_graph=True)
    asked = {"r": 2, "rule": "birth-death", "placement": "temperature"}
    assert fixmax.random_fixation_probability(line, 1, **asked).high == 0
    assert math.isnan(fixmax.fixation_time(line, random=1, **asked).fixation_steps)
