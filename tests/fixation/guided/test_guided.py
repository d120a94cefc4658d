import json
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, complete_graph_fp, cycle_fp, plain_solution, random_digraph
from hypothesis import given
from hypothesis import strategies as st
from plain import RULES
from scipy import stats
from twins import Twins, twins_unsolved
from verification import coverage, guided
from verification.tally import TARGET, tally

import fixmax
from fixmax.api import arguments
from fixmax.fixation.methods.guided import sampler
from fixmax.fixation.methods.guided.groups import Groups
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import RandomSeeds
from fixmax.runtime.streams import Stream
from fixmax.runtime.time_limit import TimeLimit

K30 = fixmax.load(nx.complete_graph(30))


@pytest.mark.parametrize("rule", RULES)
def test_twin_classes_are_the_plain_definition(rule):
    twins = Twins((2, 3, 1), ((1, 2, 0), (0.1, 0.5, 1), (3, 0, 1)), rule)
    plain = plain_solution(twins.network(), 0.4, rule)[0]
    for counts, fp in twins.fp(0.4).items():
        assert fp == pytest.approx(plain[sum(1 << node for node in twins.seeds(counts))])


@pytest.mark.parametrize("guide", range(3))
@pytest.mark.parametrize("start", [np.array([1, 4]), RandomSeeds(1), RandomSeeds(3)])
def test_even_tiny_groups_are_unbiased_under_any_guide(start, guide):
    network = random_digraph(6, 3, orders=1)
    plain = plain_solution(network, 0.6)[0]
    truth = plain[0b10010]
    if isinstance(start, RandomSeeds):
        truth = np.mean([fp for state, fp in enumerate(plain) if state.bit_count() == start.k])
    groups = Groups(Process(network, 0.6), np.random.default_rng(guide).uniform(0.1, 0.9, 6))
    found = np.exp(groups.run([start] * 6000, 4, Stream(guide), TimeLimit()))
    assert abs(found.mean() - truth) < 4 * stats.sem(found) < 0.2 * truth


@pytest.mark.parametrize(
    ("graph", "seeds", "r", "truth"),
    [
        (nx.complete_graph(100), range(3), 0.3, float(complete_graph_fp(Fraction(100), 3, Fraction(3, 10)))),
        (nx.cycle_graph(200), [0], 0.8, cycle_fp(200, 0.8)),
        (nx.cycle_graph(30), [0], 1e-6, float(cycle_fp(30, Fraction(1, 10**6)))),
    ],
)
@twins_unsolved()
def test_auto_reaches_a_tiny_value(graph, seeds, r, truth):
    found = fixmax.fixation_probability(graph, seeds, r)
    assert (found.method, found.notice, found.reach <= 0.2 * found.value) == ("guided", None, True)
    assert_near(found, truth)
    assert abs(found.log10_fp - math.log10(truth)) < 0.1


@twins_unsolved()
def test_small_and_large_values_in_one_call_and_on_any_threads():
    sets = [range(2), range(29), range(6)]
    one, two = (fixmax.fixation_probabilities(K30, sets, 0.65, tol=0.01, threads=threads) for threads in (1, 2))
    assert one == two
    assert [found.method for found in one] == ["guided", "dual", "guided"]
    for found, seeds in zip(one, sets, strict=True):
        assert found.reach <= min(0.01, 0.2 * found.value)
        assert abs(found.value / complete_graph_fp(30, len(seeds), 0.65) - 1) < 0.2


@pytest.mark.parametrize(("n", "r"), [(120, Fraction(1, 1000)), (8, Fraction(1, 10**60))])
@twins_unsolved()
def test_below_the_smallest_float_the_logarithm_is_given(n, r, command, tmp_path):
    truth = complete_graph_fp(Fraction(n), 1, r)
    truth = math.log10(truth.numerator) - math.log10(truth.denominator)
    path = tmp_path / "graph.txt"
    nx.write_edgelist(nx.complete_graph(n), path, data=False)
    result = command("estimate", path, "--seeds", "0", "-r", float(r), "--json")
    found = json.loads(result.out)
    assert (found["fp"], found["low"], found["method"]) == (0, 0, "guided")
    assert 0 < found["high"] < 1e-300
    assert abs(found["log10_fp"] - truth) < found["log10_high"] - found["log10_low"] < 0.2
    assert "too small for a floating-point number" in result.err
    assert (
        f"e{math.floor(found['log10_fp'])} (95% interval"
        in command("estimate", path, "--seeds", "0", "-r", float(r)).out
    )


def test_tables_and_verdicts_below_the_smallest_float(command, tmp_path):
    # A mutant has 2/3 of r^6 on this cycle, and 7/8 of it on the complete graph.
    table = fixmax.amplification(nx.cycle_graph(8), 1e-60, rtol=0.1)
    assert (table["complete"].item(), table["fp"].item(), table["verdict"].item()) == (0, 0, "amplifies")
    path = tmp_path / "graph.txt"
    nx.write_edgelist(nx.cycle_graph(8), path, data=False)
    assert (
        "e-361" in command("compare", path, "-k", 1, "-r", 1e-60, "--strategies", "degree", "-o", tmp_path / "out").out
    )


@given(st.lists(st.floats(-2000, 0), min_size=3, max_size=3))
def test_an_estimate_keeps_its_logarithms(logs):
    low, value, high = sorted(logs)
    found = fixmax.Estimate.from_logs(value, low, high, "guided")
    assert np.multiply([found.log10_low, found.log10_fp, found.log10_high], math.log(10)) == pytest.approx(sorted(logs))
    assert found.low <= found.value <= found.high > 0
    assert str(found).startswith("fp ")


def test_groups_that_one_dominates_give_only_a_lower_bound():
    logs = np.log(np.random.default_rng(0).uniform(0.9e-9, 1.1e-9, 24))
    steady = sampler.interval(logs, 1000, 0.1)
    assert 0.9e-9 < steady.low < 1e-9 < steady.high < 1.1e-9
    logs[3] += 4
    erratic = sampler.interval(logs, 1000, 0.1)
    assert (erratic.low, erratic.high) == pytest.approx((erratic.value / 40, 0.1), rel=1e-9, abs=0)


@twins_unsolved()
def test_out_of_effort_is_a_valid_range_and_says_how_to_go_on(monkeypatch):
    monkeypatch.setattr(arguments, "SPARE_EVENTS", 1e5)
    twins = Twins((19, 78), ((1, 1), (0.002, 0.4)))
    found = fixmax.fixation_probability(twins.network(), twins.seeds((0, 2)), 0.2, tol=0.02)
    assert 0 < found.low < twins.fp(0.2)[0, 2] < found.high < 0.02
    assert "give --rtol" in found.notice


def test_a_graph_that_does_not_mix_is_answered_all_the_same():
    graph, values = coverage.weak_edge(1e-12)
    found = fixmax.fixation_probability(graph, range(5), 0.5, "guided", tol=0.05)
    assert_near(found, values(0.5)[tuple(range(5))])


@twins_unsolved()
def test_an_edge_too_weak_to_count_is_refused_or_left_to_the_dual():
    graph = nx.complete_graph(30)
    graph.add_edge(0, 1, weight=1e-30)
    with pytest.raises(fixmax.InputError, match="at least 1e-15"):
        fixmax.fixation_probability(graph, [0], 0.9, "guided")
    assert fixmax.fixation_probability(graph, [0], 0.9).method == "dual"


@twins_unsolved()
def test_no_time_gives_a_bound():
    found = fixmax.fixation_probability(K30, [0], 0.6, max_seconds=1e-6)
    assert found.low <= complete_graph_fp(30, 1, 0.6) <= found.high
    assert "time limit" in found.notice


@pytest.mark.parametrize("method", ["guided"])
@twins_unsolved()
def test_the_method_is_refused_above_one_and_unused_without_a_relative_tolerance(method):
    with pytest.raises(fixmax.InputError, match="for r below 1"):
        fixmax.fixation_probability(K30, [0], 1.1, method)
    assert fixmax.fixation_probability(K30, [0], 0.6, method).method == method
    assert fixmax.fixation_probability(K30, [0], 0.6, tol=0.02, rtol=math.inf).method == "dual"


def test_a_small_part_of_the_coverage_suite():
    assert tally("guided", "", guided.trials("cycles and paths", cases=7, seed=0))["high"] >= TARGET
