import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, complete_graph_fp, digraphs, plain_solution, random_digraph
from hypothesis import given
from hypothesis import strategies as st
from twins import twins_unsolved

import fixmax
from fixmax.fixation.model.rules import DEFAULT_RULE

SIX = random_digraph(6, 4, orders=1)
RICHTER = nx.from_graph6_bytes(b"J?ouPjI[@i?")

pytestmark = pytest.mark.usefixtures("brief_runs")


def mean_over_sets(values, k):
    return np.mean([fp for state, fp in enumerate(values) if state.bit_count() == k])


@given(digraphs, st.sampled_from([0.5, 1, 3]), st.integers(1, 2))
def test_exact_answers_are_the_plain_definition(network, r, k):
    values = plain_solution(network, r)[0]
    table = fixmax.node_probabilities(network, r)
    assert list(table.columns) == ["node", "fp", "low", "high", "log10_fp", "log10_low", "log10_high"]
    assert table["fp"].to_numpy() == pytest.approx(values[[1 << node for node in table["node"]]])
    assert (np.diff(table["fp"]) <= 1e-9).all()
    assert fixmax.random_fixation_probability(network, k, r).value == pytest.approx(mean_over_sets(values, k))


@pytest.mark.parametrize(("r", "method"), [(1.4, "dual"), (20, "dual"), (0.7, "dual"), (0.4, "ensemble")])
def test_every_node_from_one_run_on_any_threads(r, method):
    values = plain_solution(SIX, r)[0]
    one, two = (fixmax.node_probabilities(SIX, r, method, tol=0.01, threads=threads) for threads in (1, 2))
    assert one.equals(two)
    for row in one.itertuples():
        assert_near(fixmax.Estimate(row.fp, row.low, row.high, method), values[1 << row.node])
        assert row.high - row.low <= 0.02


def test_the_relative_tolerance_holds_for_nine_nodes_in_ten(caplog):
    table = fixmax.node_probabilities(fixmax.load("ns:polblogs", largest_component=True), 1.1, tol=0.01, rtol=0.5)
    reach = np.maximum(table["high"] - table["fp"], table["fp"] - table["low"])
    assert 0.9 <= (reach <= 0.5 * table["fp"]).mean() < 1
    assert reach.max() <= 0.01
    assert "of 793 nodes" not in caplog.text


def test_every_node_with_no_time_gets_one_notice(elegans, caplog):
    table = fixmax.node_probabilities(elegans, 1.1, max_seconds=1e-6)
    assert (table["high"] == 1).all()
    assert caplog.text.count("For 239 of 239 nodes: The time limit") == 1


@twins_unsolved()
def test_every_node_is_reached_where_fixation_is_rare():
    table = fixmax.node_probabilities(nx.complete_graph(20), 0.55, tol=0.01, rtol=0.5)
    truth = complete_graph_fp(20, 1, 0.55)
    assert (table["low"] > truth / 3).all()
    assert ((table["low"] <= truth) & (truth <= table["high"])).mean() > 0.8


@pytest.mark.parametrize("k", [1, 4])
@pytest.mark.parametrize(
    ("r", "method"),
    [
        (1.4, "dual"),
        (1.4, "local"),
        (1.4, "forward"),
        (0.6, "dual"),
        (0.6, "guided"),
        (0.6, "forward"),
    ],
)
def test_random_seeds_by_each_method(k, r, method):
    one, two = (fixmax.random_fixation_probability(SIX, k, r, method, tol=0.01, threads=count) for count in (1, 2))
    assert (one, one.method) == (two, method)
    assert_near(one, mean_over_sets(plain_solution(SIX, r)[0], k))


@twins_unsolved()
def test_a_tiny_value_for_random_seeds():
    found = fixmax.random_fixation_probability(nx.complete_graph(30), 2, 0.6)
    assert (found.method, found.reach <= 0.2 * found.value) == ("guided", True)
    assert_near(found, float(complete_graph_fp(Fraction(30), 2, Fraction(0.6))))


def test_richters_amplifier_stops_where_it_should():
    table = fixmax.amplification(RICHTER, [1.0004, 1.0008233, 1.0008235, 1.001])
    assert list(table["verdict"][[0, 3]]) == ["amplifies", "suppresses"]
    assert list(table["fp"] > table["complete"]) == [True, True, False, False]
    assert fixmax.amplification(RICHTER, 1.0004, "dual", tol=0.02)["verdict"].item() == "undecided"


def test_a_complete_graph_gets_no_verdict_against_itself():
    for n in 2, 7, 12:
        assert set(fixmax.amplification(nx.complete_graph(n), [0.2, 1, 1.001, 5])["verdict"]) == {"equal"}


@given(st.integers(2, 300), st.floats(0.2, 5).filter(lambda r: r != 1))
def test_the_complete_graphs_value(n, r):
    assert (1 / n if r == 1 else np.exp(DEFAULT_RULE.log_on_complete_graph(n, r))) == pytest.approx(
        float(complete_graph_fp(Fraction(n), 1, Fraction(r))), rel=1e-11, abs=0
    )
    assert r == 1 or -np.inf < DEFAULT_RULE.log_on_complete_graph(10**6, r) < 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fixmax.node_probabilities(SIX, 2, "local"), "one of auto, exact, ensemble, flips, dual, forward, not"),
        (lambda: fixmax.random_fixation_probability(SIX, 7, 2), "from 1 to 6"),
        (lambda: fixmax.amplification(SIX, []), "at least one"),
        (lambda: fixmax.fewest_seeds(SIX, 90, 2), "No set can"),
        (lambda: fixmax.fixation_time(SIX, [0], 2, rtol=math.inf), "give an absolute one"),
        (lambda: fixmax.fixation_slope(nx.path_graph(5001), method="exact"), "up to 5,000 nodes"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(fixmax.InputError, match=message):
        call()
