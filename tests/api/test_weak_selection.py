"""The public side of cooperation and of each node's slope."""

import math

import networkx as nx
import numpy as np
import pytest

import fixmax
from fixmax.api.node_slopes import _highest_first

KITE = nx.DiGraph()
KITE.add_weighted_edges_from(
    [("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("c", "d", 1), ("d", "a", 2), ("b", "a", 1), ("a", "c", 4)]
)


@pytest.mark.parametrize(("payoffs", "ratio"), [("averaged", 7.7678621), ("accumulated", 7.6387043)])
def test_the_karate_club_has_its_known_ratios(payoffs, ratio):
    club = fixmax.load(nx.karate_club_graph(), weight=None)
    found = fixmax.cooperation(club, payoffs=payoffs)
    assert isinstance(found, fixmax.Cooperation)
    assert found.critical_ratio == pytest.approx(ratio, abs=1e-7)


def test_a_random_cooperator_is_the_mean_of_the_single_ones():
    benefits = [fixmax.cooperation(KITE, [node], rule="Bd").benefit for node in KITE]
    assert np.ptp(benefits) > 0.001
    assert fixmax.cooperation(KITE, rule="Bd").benefit == pytest.approx(np.mean(benefits))
    # Under birth-death, a node is replaced as often as its parents send their offspring there.
    sent = [sum(w / KITE.out_degree(v, "weight") for v, _, w in KITE.in_edges(node, "weight")) for node in KITE]
    by_temperature = fixmax.cooperation(KITE, rule="Bd", placement="temperature")
    assert by_temperature.benefit == pytest.approx(np.average(benefits, weights=sent))


def test_an_unusable_graph_does_not_stop_the_rest():
    graphs = [nx.cycle_graph(10), nx.Graph([(0, 1), (2, 3)]), nx.complete_graph(5), nx.star_graph(6)]
    table = fixmax.cooperation(graphs)
    assert list(table["critical_ratio"]) == pytest.approx([8 / 3, math.nan, -4, math.inf], nan_ok=True)
    assert list(table["verdict"].dropna()) == ["cooperation", "spite", "neither"]
    assert "not strongly connected" in table["reason"][1]
    seeded = fixmax.cooperation([graphs[0], graphs[0]], iter([0, 1]))
    assert list(seeded["cost"]) == pytest.approx([fixmax.cooperation(graphs[0], [0, 1]).cost] * 2)


@pytest.mark.parametrize(
    ("function", "graph", "options", "message"),
    [
        ("cooperation", [KITE, KITE], {"payoffs": "summed"}, "averaged, accumulated"),
        ("cooperation", KITE, {"seeds": ["a"], "placement": "temperature"}, "random mutant"),
        ("cooperation", KITE, {"threads": 0}, "threads"),
        ("cooperation", nx.cycle_graph(5001), {}, "5,000"),
        ("node_slopes", nx.cycle_graph(5001), {}, "5,000"),
        ("node_slopes", [KITE, KITE], {}, "one graph"),
        ("node_slopes", KITE, {"seeds": ["a"], "placement": "temperature"}, "random mutant"),
        ("node_slopes", KITE, {"seeds": ["z"]}, "'z'"),
    ],
)
def test_bad_arguments_are_named(function, graph, options, message):
    with pytest.raises(fixmax.InputError, match=message):
        getattr(fixmax, function)(graph, **options)


@pytest.mark.parametrize("rule", ["death-birth", "birth-death"])
def test_each_row_is_the_effect_of_that_nodes_bias(rule):
    table = fixmax.node_slopes(KITE, ["d"], rule=rule)
    assert list(table.columns) == ["node", "slope", "low", "high"]
    assert table["slope"].is_monotonic_decreasing
    step = 1e-3
    for node, slope in zip(table["node"], table["slope"], strict=True):
        above = fixmax.fixation_probability(KITE, ["d"], 1, rule=rule, node_bias={node: 1 + step})
        below = fixmax.fixation_probability(KITE, ["d"], 1, rule=rule, node_bias={node: 1 - step})
        assert slope == pytest.approx((above.value - below.value) / (2 * step), abs=1e-5)


def test_the_nodes_add_up_to_the_slope_for_a_placed_mutant():
    table = fixmax.node_slopes(KITE, rule="Bd", placement="temperature")
    assert table["slope"].sum() == pytest.approx(fixmax.fixation_slope(KITE, rule="Bd", placement="temperature").slope)


def test_equal_nodes_stay_in_the_graphs_order():
    assert list(fixmax.node_slopes(nx.dodecahedral_graph())["node"]) == list(nx.dodecahedral_graph())
    tree = nx.balanced_tree(3, 2)
    order = list(fixmax.node_slopes(tree)["node"])
    assert [node for node in order if 1 <= node <= 3] == [1, 2, 3]
    assert order[4:] == list(range(4, 13))


def test_neither_tiny_slopes_nor_wide_bounds_make_a_tie():
    slopes = np.array([1e-20, 2e-20, 0.5, 0.6, 1.0, 1.0 + 1e-15])
    errors = np.array([1e-30, 1e-30, 0.2, 0.2, 1e-12, 1e-12])
    assert list(_highest_first(slopes, slopes - errors, slopes + errors)) == [4, 5, 3, 2, 1, 0]


@pytest.mark.parametrize(("graph", "seeds"), [(nx.star_graph(5), None), (nx.petersen_graph(), None), (KITE, [])])
def test_slopes_are_drawn_as_slopes_on_a_scale_above_the_noise(graph, seeds):
    table = fixmax.node_slopes(graph, seeds)
    on_graph, against_degree, colour_bar = fixmax.plot_nodes(graph, table).axes
    assert against_degree.get_ylabel() == colour_bar.get_xlabel() == "slope in the node's own bias"
    assert "mutant" not in on_graph.get_title()
    assert np.asarray(against_degree.collections[-1].get_offsets())[:, 1] == pytest.approx(table["slope"].to_numpy())
    assert against_degree.get_yscale() == "linear"
    assert np.ptp(against_degree.get_ylim()) > 0.01
    assert np.ptp(colour_bar.get_xlim()) > 0.01
