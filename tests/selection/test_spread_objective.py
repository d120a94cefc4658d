from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import plain
import pytest
from plain_spread import broken_digraph, plain_shares
from verification import spread_quality

import fixmax
from fixmax.fixation.methods.dual.sets import Sets
from fixmax.fixation.methods.exact.subsets import set_index
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.questions.spread import solved
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.menu import Menu
from fixmax.selection.objectives.fixation import Fixation
from fixmax.selection.objectives.sheltered import containing_most
from fixmax.selection.objectives.spread import Spread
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
        exact = chosen(NETWORK, 2, r, 3, strategy, rule=rule)
        assert (shares[set_index(exact.nodes)], exact.upper_bound) == pytest.approx((best, best))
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


@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
@pytest.mark.parametrize("shelter", [[50], [50, 51]], ids=["no parent", "a pair"])
def test_under_a_handicap_seeds_that_cannot_be_lost_beat_the_hubs(shelter, rule):
    graph = nx.barabasi_albert_graph(50, 2, seed=0).to_directed()
    nx.add_cycle(graph, shelter)
    graph.add_edge(50, 40)
    network = fixmax.load(graph, whole_graph=True)
    assert sorted(network.labels_of(chosen(network, len(shelter), 0.5, 10, rule=rule).nodes)) == shelter


def test_a_node_with_no_parent_is_proposed_where_there_is_no_dual():
    graph = nx.barabasi_albert_graph(50, 2, seed=0).to_directed()
    graph.add_edge(50, 40)
    biases = np.where(np.arange(51) == 49, 1.1, 0.5)
    assert chosen(fixmax.load(graph, whole_graph=True), 1, biases, 10).nodes.tolist() == [50]


def test_peeling_keeps_to_the_menu_and_finds_a_group_that_no_single_node_shows():
    drawn = [[0], [0], [1], [2, 3], [2, 3], [2, 3], [2, 3], [4, 5], [4, 5], [4, 5], [4, 5], [4, 5], [0, 1, 6]]
    sets = Sets(np.concatenate(drawn), np.array([[len(each)] for each in drawn]), 0)
    menu = Menu.plain(7, 2)
    assert sorted(containing_most(sets, np.ones(7), menu)) == [4, 5]
    without_node_5 = replace(menu, is_candidate=np.arange(7) != 5)
    assert sorted(containing_most(sets, np.ones(7), without_node_5)) == [2, 3]


def test_a_long_horizon_is_solved_if_a_pool_would_take_longer(monkeypatch):
    monkeypatch.setattr(solved, "_QUICK_EVENTS", 0)
    usual_effort = replace(EFFORT, tol=0.002)
    small, larger = (Process(fixmax.load(nx.path_graph(n)), 1.1) for n in (7, 17))
    assert Spread(1e4).is_solved(Task(small, Menu.plain(7, 2), Fixation()), usual_effort)
    assert not Spread(1e4).is_solved(Task(larger, Menu.plain(17, 2), Fixation()), usual_effort)


def test_a_small_share_still_gets_a_tight_bound():
    ring = fixmax.load(nx.cycle_graph(2000))
    found = chosen(ring, 10, 1.01, 0.5)
    assert 10 / 2000 < found.upper_bound < 1.6 * 10 / 2000


def test_a_horizon_that_would_take_hours_is_refused():
    with pytest.raises(fixmax.InputError, match=r"could take hours.*`estimate`"):
        chosen(fixmax.load(nx.cycle_graph(40)), 2, 1.5, 1e12)


def test_a_small_part_of_the_quality_suite():
    assert spread_quality.measure("r > 1, with constraints", 3)["met"]
