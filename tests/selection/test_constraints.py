"""Candidates, given nodes and costs, against trying every allowed set on the plain definition."""

import json
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import plain_solution, random_digraph
from hypothesis import given
from hypothesis import strategies as st

import fixmax
from fixmax.selection.menu import Menu
from fixmax.selection.solved.knapsack import best_by_worth
from fixmax.selection.strategies import STRATEGIES

NETWORK = random_digraph(8, 11, orders=1)
COSTS = {0: 2.5, 1: 0.7, 2: 3.1, 3: 1.2, 5: 0.4, 6: 9}  # nodes 4 and 7 cost 1
RULES = {"candidates": [0, 1, 2, 3, 4, 6, 7], "given": [7]}


@cache
def table(r):
    return plain_solution(NETWORK, r)[0]


def fp(seeds, r):
    return table(r)[sum(1 << node for node in seeds)]


def choices(costs):
    """Each with its cost."""
    sets = (each for size in range(7) for each in combinations([0, 1, 2, 3, 4, 6], size))
    return [([7, *each], sum((costs or {}).get(node, 1) for node in each)) for each in sets]


pytestmark = pytest.mark.usefixtures("brief_runs")


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("k", "costs"), [(2, None), (4.4, COSTS)])
@pytest.mark.parametrize(("r", "method"), [(0.7, "auto"), (1, "auto"), (1.3, "auto"), (0.7, "dual"), (1.3, "dual")])
def test_every_strategy_keeps_to_the_constraints(strategy, k, costs, r, method):
    found = fixmax.select_seeds(NETWORK, k, r, strategy, costs=costs, method=method, tol=0.02, **RULES)
    allowed = {frozenset(seeds): cost for seeds, cost in choices(costs) if cost <= k + 1e-9}
    best = max(fp(seeds, r) for seeds in allowed)
    assert (found.seeds[0], found.given, found.cost) == (7, (7,), pytest.approx(allowed[frozenset(found.seeds)]))
    assert not any(seeds > set(found.seeds) for seeds in allowed), "something else still fits"
    assert found.upper_bound is None or best - 1e-9 <= found.upper_bound
    if strategy in ("refined", "exhaustive"):
        assert fp(found.seeds, r) > (0.95 if method == "dual" else 1 - 1e-9) * best
        assert r < 1 or found.upper_bound < best + (0.15 if method == "dual" else 1e-6)


@pytest.mark.parametrize("costs", [None, COSTS])
@pytest.mark.parametrize(("r", "target"), [(0.7, 0.3), (1, 0.5), (1.3, 0.7), (1.3, 0.01)])
def test_a_target_is_reached_at_the_least_cost(costs, r, target):
    least = min(cost for seeds, cost in choices(costs) if fp(seeds, r) >= target)
    assert fixmax.fewest_seeds(NETWORK, target, r, costs=costs, **RULES).cost == pytest.approx(least)
    for strategy, method in ("degree", "auto"), ("neutral", "auto"), ("refined", "dual"):
        found = fixmax.fewest_seeds(NETWORK, target, r, strategy, costs=costs, method=method, tol=0.02, **RULES)
        assert (found.seeds[0], 5 in found.seeds, fp(found.seeds, r) >= target) == (7, False, True)


@pytest.mark.parametrize("method", ["exact", "dual"])
def test_greedy_is_not_lured_by_a_cheap_node_of_little_use(method):
    costs = {0: 10, 1: 0.01} | dict.fromkeys(range(2, 10), 11)
    assert fixmax.choose_seeds(nx.star_graph(9), 10, 1.1, "greedy", costs=costs, method=method, tol=0.02) == [0]


def test_a_heuristic_takes_the_best_ranked_that_fit_and_free_nodes_are_always_taken():
    graph = nx.karate_club_graph()  # by degree: 33, 0, 32, 2, 1
    costs = dict.fromkeys(graph, 5) | {33: 0.1, 0: 5, 32: 0.2, 11: 0}
    assert fixmax.choose_seeds(graph, 0.3, 1.1, "degree", costs=costs) == [11, 33, 32]


@given(st.lists(st.tuples(st.floats(1e-3, 1), st.floats(0.1, 5)), min_size=2, max_size=8), st.floats(5, 12))
def test_the_knapsack_is_solved(items, spend):
    worths, costs = np.array(items).T
    sets = (list(each) for size in range(len(items) + 1) for each in combinations(range(len(items)), size))
    menu = Menu(spend, np.ones(len(items), bool), costs.copy(), np.empty(0, np.int64))
    best = max(worths[each].sum() for each in sets if costs[each].sum() <= menu.limit)
    nodes, bound = best_by_worth(worths, menu)
    assert (worths[nodes].sum(), bound) == pytest.approx((best, best))
    assert menu.most_worth(worths) >= best - 1e-9


def test_a_large_knapsack_is_close_to_its_bound():
    rng = np.random.default_rng(0)
    worths, costs = rng.random(5000) ** 4, rng.uniform(0.5, 20, 5000)
    nodes, bound = best_by_worth(worths, Menu(700, np.ones(5000, bool), costs, np.empty(0, np.int64)))
    assert (costs[nodes].sum() <= 700, 0.999 * bound < worths[nodes].sum() <= bound) == (True, True)


def test_values_come_from_a_mapping_a_series_or_an_attribute():
    graph = nx.path_graph(5)
    graph.add_node(9, price=1)
    nx.set_node_attributes(graph, prices := {0: 1, 1: 7, 2: 7, 3: 0.5, 4: 3}, "price")
    network = fixmax.load(graph, largest_component=True)
    for costs in prices, pd.Series(prices), "price", prices | {9: 1}:
        assert sorted(fixmax.choose_seeds(network, 2, 1.1, costs=costs)) == [0, 3]


@pytest.mark.parametrize(
    ("k", "arguments", "message"),
    [
        (1, {"candidates": []}, "No candidate is left"),
        (1, {"candidates": [2], "given": [2]}, "No candidate is left"),
        (3, {"candidates": [1, 2]}, "only 2 nodes may be chosen"),
        (1, {"candidates": [1, 99]}, "Candidate 2: The graph has no node 99"),
        (1, {"candidates": [1, 2, 1]}, "listed again"),
        (0.3, {"costs": COSTS}, "Nothing is affordable.*costs 0.4"),
        (-1, {"costs": COSTS}, "most to spend"),
        (1.5, {}, "whole number"),
        (1, {"costs": {1: -2}}, "negative"),
        (1, {"costs": {1: float("nan")}}, "not a finite number"),
        (1, {"costs": [1] * 8}, "mapping"),
        (1, {"costs": "price"}, "neither a file nor an attribute"),
        (1, {"node_bias": {1: 0}}, "the bias 0 is not from"),
    ],
)
def test_bad_constraints_are_named(k, arguments, message):
    with pytest.raises(fixmax.InputError, match=message):
        fixmax.select_seeds(NETWORK, k, 1.1, **arguments)


@pytest.mark.parametrize("target", [0.9, 1])
def test_a_target_that_the_candidates_cannot_reach(target):
    with pytest.raises(fixmax.InputError, match="Even all the candidates together do not reach"):
        fixmax.fewest_seeds(NETWORK, target, 1.1, candidates=[1, 2])


def test_the_command_line(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.path_graph("abcdef"), "path.txt", data=False)
    (tmp_path / "costs.csv").write_text("node,cost\nc,5\nd,1.5\ne,1.25\n")
    (tmp_path / "open.txt").write_text("c\nd\ne\n")
    line = [
        "path.txt",
        "-k",
        "2.75",
        "-r",
        1.2,
        "--costs",
        "costs.csv",
        "--candidates",
        "open.txt",
        "--given",
        "b",
        "--given",
        "a",
    ]
    found = json.loads(command("select", *line, "--json").out)
    assert (found["seeds"], found["given"], found["cost"]) == (["b", "a", "e", "d"], ["b", "a"], 2.75)
    assert "cost: 2.75" in command("select", *line, "--plot", "seeds.png").out
    rows = json.loads(command("compare", *line, "-o", "out", "--json").out)
    assert {(row["k"], row["cost"], *row["seeds"][:2]) for row in rows} == {(2, 2.75, "b", "a")}
    (tmp_path / "biases.csv").write_text("a,2\n")
    assert "would be lost" in command("nodes", "path.txt", "-r", 1, "--node-bias", "biases.csv", "-o", "biases.csv").err


def test_the_picture_marks_given_nodes_apart():
    found = fixmax.select_seeds(NETWORK, 2, 1.2, given=[5])
    boxes = [text.get_bbox_patch() for text in fixmax.plot_seeds(NETWORK, found, 1.2).axes[0].texts]
    shapes = [type(box.get_boxstyle()).__name__ for box in boxes if box]
    assert (shapes.count("Square"), shapes.count("Circle")) == (2, 4)  # on the graph, and beside its name


def test_a_target_is_reached_cheaply_where_most_nodes_are_dear():
    costs = {0: 1e-3, 1: 2e-3, 2: 1e6, 3: 1e6, 4: 1e6}
    assert fixmax.fewest_seeds(nx.path_graph(5), 0.1, 1.1, costs=costs).seeds == [0]
    club = nx.Graph(nx.karate_club_graph().edges)
    assert fixmax.fewest_seeds(club, 0.1, 1.1, costs={v: 1 if v < 12 else 100 for v in club}, tol=0.02).seeds == [0]


def test_a_picture_follows_the_rule_of_its_selection_and_refuses_another_bias():
    found = fixmax.select_seeds(nx.star_graph(5), 2, 2, rule="Bd")
    assert "birth-death" in fixmax.plot_seeds(nx.star_graph(5), found, 2).axes[1].get_title()
    with pytest.raises(fixmax.InputError, match="under another r"):
        fixmax.plot_seeds(nx.star_graph(5), found, 2, node_bias={0: 3})
