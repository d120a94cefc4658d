"""A second objective, defined only here, is served by the searches as they are."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import fixmax
from fixmax import Estimate
from fixmax.api.constraints import EVERYTHING, menu_of
from fixmax.fixation.model.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.covering import pool_policy
from fixmax.selection.covering.source import SetSource
from fixmax.selection.fewest import fewest
from fixmax.selection.objectives.coverage import Coverage
from fixmax.selection.task import Task, choose

N = 9
NETWORK = fixmax.load(nx.path_graph(N))
# Node 0 meets the most clubs, but nodes 1 and 2 together meet more than it does with any other.
CLUBS = [[0, 1], [0, 2], [1, 3], [2, 4], [5, 6], [6, 7], [8]]
CHANCES = np.array([0.26, 0.22, 0.17, 0.13, 0.09, 0.07, 0.06])
COSTS = {0: 3, 1: 2, 2: 1.5, 6: 2.5, 8: 0.5}
CONSTRAINTS = [
    {},
    {"candidates": range(2, N)},
    {"given": [1]},
    {"costs": COSTS},
    {"candidates": range(1, 8), "given": [8], "costs": COSTS},
]
EFFORT = Effort(Stream(0), tol=0.005)


def value(seeds):
    return float(sum(chance for club, chance in zip(CLUBS, CHANCES, strict=True) if set(club) & set(seeds)))


class Clubs(SetSource):
    def batch(self, word, room, stop):
        drawn = np.random.default_rng(word).choice(len(CLUBS), self.batch_size, p=CHANCES)
        members = [node for index in drawn for node in CLUBS[index]]
        return np.array(members, np.int32), np.array([len(CLUBS[index]) for index in drawn], np.int32)


class Reach(Coverage):
    """The chance that a random club has a seed among its members."""

    name = "reach"

    def score(self, process, seed_sets, method, effort):
        return [Estimate(value(seeds), value(seeds), value(seeds), "exact") for seeds in seed_sets]

    def sets_to_cover(self, process, effort):
        return Clubs(pool_policy.batch_size(effort.tol, 2), typical_size=2)

    def worths(self, process):
        return np.array([value([node]) for node in range(N)])


@pytest.fixture(autouse=True)
def _nothing_of_fixation_is_used(monkeypatch):
    monkeypatch.setattr(Process, "drift", property(lambda _: pytest.fail("π, chains and the solver all need this")))


def task_for(k, r=1.0, **constraints):
    return Task(Process(NETWORK, r), menu_of(NETWORK, k, **constraints), objective=Reach())


def allowed_choices(menu):
    """Give the cost and the value of every choice."""
    for count in range(N + 1):
        for nodes in map(list, combinations(np.flatnonzero(menu.is_candidate), count)):
            if menu.costs[nodes].sum() <= menu.spend:
                yield menu.costs[nodes].sum(), value([*menu.given, *nodes])


def plain_greedy(menu, divisors):
    seeds = list(menu.given)
    left = menu.spend
    while fitting := [node for node in np.flatnonzero(menu.is_candidate & (menu.costs <= left)) if node not in seeds]:
        seeds.append(max(fitting, key=lambda node: (value([*seeds, node]) - value(seeds)) / divisors[node]))
        left -= menu.costs[seeds[-1]]
    return value(seeds)


def assert_allowed(nodes, menu):
    bought = nodes[len(menu.given) :]
    assert list(nodes[: len(menu.given)]) == list(menu.given)
    assert menu.is_candidate[bought].all()
    assert menu.cost_of(bought) <= menu.spend


@pytest.mark.parametrize("constraints", CONSTRAINTS)
@pytest.mark.parametrize(("k", "r"), [(2, 1.0), (3, 0.5), (4, 2.0)])
def test_greedy_refined_and_the_bound_agree_with_brute_force(k, r, constraints):
    task = task_for(k, r, **constraints)
    greedy = choose(task, "greedy", EFFORT)
    refined = choose(task, "refined", EFFORT)
    best = max(reach for _, reach in allowed_choices(task.menu))
    assert_allowed(greedy.nodes, task.menu)
    assert_allowed(refined.nodes, task.menu)
    by_hand = max(plain_greedy(task.menu, np.ones(N)), plain_greedy(task.menu, task.menu.costs))
    assert value(greedy.nodes) == pytest.approx(by_hand)
    assert value(refined.nodes) == pytest.approx(best)
    slack = 0.15 if "costs" in constraints else 0.03  # with costs, the bound may buy fractions of nodes
    assert best - 1e-12 <= refined.upper_bound <= best + slack


def test_swaps_mend_what_greedy_got_wrong():
    assert choose(task_for(2), "greedy", EFFORT).nodes[0] == 0
    assert sorted(choose(task_for(2), "refined", EFFORT).nodes) == [1, 2]


@pytest.mark.parametrize(("target", "constraints"), [(1, {}), *((0.7, each) for each in CONSTRAINTS)])
def test_fewest_agrees_with_brute_force(target, constraints, monkeypatch):
    monkeypatch.setattr(pool_policy, "MAX_SETS", 2**18)  # a target of 1 asks for a tolerance that fills any pool
    task = task_for(EVERYTHING, **constraints)
    choice, estimate = fewest(task, "refined", target, EFFORT)
    cheapest = min(cost for cost, reach in allowed_choices(task.menu) if reach >= target - 1e-12)
    assert_allowed(choice.nodes, task.menu)
    assert estimate.value == value(choice.nodes) >= target - 1e-12
    assert task.menu.cost_of(choice.nodes[len(task.menu.given) :]) == cheapest


def test_the_shortcuts_of_fixation_are_not_offered():
    by_worth = choose(task_for(2), "neutral", EFFORT)
    assert (list(by_worth.nodes), by_worth.upper_bound) == ([0, 1], None)
    with pytest.raises(fixmax.InputError, match="does not apply to reach"):
        choose(task_for(2), "exhaustive", EFFORT)
