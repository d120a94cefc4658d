from itertools import combinations

import networkx as nx
import numpy as np
import plain
import pytest
from plain_spread import broken_digraph, plain_shares
from verification import spread_quality

import fixmax
from fixmax.fixation.exact.subsets import set_index
from fixmax.fixation.process import Process
from fixmax.fixation.rules import RULES
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.menu import Menu
from fixmax.selection.spread_objective import Spread
from fixmax.selection.task import Task, choose

NETWORK = broken_digraph(7, 8, density=0.35)
EFFORT = Effort(Stream(0), tol=0.01, rtol=0.05, spare_events=1e7)


def chosen(network, k, r, horizon, strategy="refined", method="auto", rule="death-birth"):
    task = Task(Process(network, r, RULES[rule]), Menu.plain(network.n, k), method=method, objective=Spread(horizon))
    return choose(task, strategy, EFFORT)


@pytest.mark.parametrize("rule", plain.RULES)
@pytest.mark.parametrize("r", [0.5, 1, 2])
def test_solved_seeds_are_the_optimum_and_sampled_ones_near_it(r, rule):
    shares = plain_shares(NETWORK, r, rule, 3)
    best = max(shares[set_index(np.array(nodes))] for nodes in combinations(range(7), 2))
    for strategy in "refined", "exhaustive":
        solved = chosen(NETWORK, 2, r, 3, strategy, rule=rule)
        assert (shares[set_index(solved.nodes)], solved.upper_bound) == pytest.approx((best, best))
    sampled = chosen(NETWORK, 2, r, 3, method="dual", rule=rule)
    assert shares[set_index(sampled.nodes)] > 0.9 * best
    assert sampled.upper_bound is None if r < 1 else best <= sampled.upper_bound < 1.1 * best


@pytest.mark.parametrize("strategy", ["refined", "greedy", "neutral"])
@pytest.mark.parametrize("r", [0.9, 1, 1.1])
def test_the_horizon_decides_between_a_quick_star_and_a_long_line(r, strategy):
    graph = nx.DiGraph([(0, leaf) for leaf in range(1, 10)])
    nx.add_path(graph, range(10, 40))
    network = fixmax.load(graph, whole_graph=True)
    assert [chosen(network, 1, r, horizon, strategy).nodes.tolist() for horizon in (2, 40)] == [[0], [10]]


@pytest.mark.parametrize(("r", "is_told"), [(0.9, True), (np.linspace(0.5, 2, 30), True), (1.0, False), (1.1, False)])
def test_it_says_where_there_is_no_guarantee(r, is_told, caplog):
    chosen(fixmax.load(nx.path_graph(30)), 2, r, 1)
    assert ("no guarantee" in caplog.text) == is_told


def test_a_small_share_still_gets_a_tight_bound():
    ring = fixmax.load(nx.cycle_graph(2000))
    found = chosen(ring, 10, 1.01, 0.5)
    assert 10 / 2000 < found.upper_bound < 1.6 * 10 / 2000


def test_a_horizon_that_would_take_hours_is_refused():
    with pytest.raises(fixmax.InputError, match="could take hours"):
        chosen(fixmax.load(nx.cycle_graph(40)), 2, 1.5, 1e12)


def test_a_small_part_of_the_quality_suite():
    assert spread_quality.measure("r > 1, with constraints", 3)["met"]
