"""The bounds from π alone, and the runs with controls that stop by them."""

import math

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, plain_solution
from plain import RULES

import fixmax
from fixmax.api import arguments
from fixmax.fixation.methods import mass_bounds
from fixmax.fixation.methods.controls import sampler


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("r", [0.3, 0.9, 1.1, 4, [1.2, 2, 1.1, 1.5, 3], [0.9, 0.5, 0.8, 0.4, 0.7]])
def test_every_set_lies_within_the_bounds(rule, r):
    rng = np.random.default_rng(0)
    for _ in range(4):
        weights = rng.exponential(size=(5, 5)) ** 2 * (rng.random((5, 5)) < 0.5) + np.roll(np.eye(5), 1, axis=1)
        network = fixmax.load(weights + np.diag(rng.exponential(size=5)))
        process = arguments.process(network, 1, rule, dict(enumerate(np.resize(r, 5).tolist())))
        assert any(0 < abs(exponent) < 1e6 for exponent in mass_bounds.exponents(process))
        fp, _, _ = plain_solution(network, r, rule)
        for index in range(1, 31):
            low, high = mass_bounds.log_bounds(process, np.flatnonzero(index >> np.arange(5) & 1))
            assert low <= math.log(fp[index]) <= high


def test_a_uniform_pi_gives_morans_formula_at_any_size():
    found = fixmax.fixation_probability(nx.barabasi_albert_graph(5000, 2, seed=0), [0, 1], 0.5, rule="link")
    assert found.method == "exact"
    assert found.log10_fp == pytest.approx(math.log10(3) - 5000 * math.log10(2))


def test_a_weak_edge_does_not_pass_for_a_uniform_pi():
    weights = np.kron(np.eye(2), 1 - np.eye(15))
    weights[0, 15], weights[15, 0] = 1e-13, 3e-13
    assert not mass_bounds.are_equal(arguments.process(weights, 1.1, "link"))


def test_a_handicap_gets_a_real_high_end():
    graph = nx.watts_strogatz_graph(3000, 4, 0.1, seed=0)
    assert fixmax.fixation_probability(graph, [0], 0.9, "dual", rule="moran", tol=0.1, rtol=math.inf).high < 1e-50


@pytest.mark.parametrize(
    ("rule", "method"), [("birth-death", "local"), ("birth-death", "flips"), ("death-birth", "flips")]
)
def test_controls_need_a_small_share_of_the_plain_runs(monkeypatch, rule, method):
    counts = []
    draw = sampler.ControlledRuns.draw
    monkeypatch.setattr(sampler.ControlledRuns, "draw", lambda runs, count: (counts.append(count), draw(runs, count)))
    graph = nx.barabasi_albert_graph(16, 2, seed=2)
    exact = fixmax.fixation_probability(graph, [5], 1.1, "exact", rule=rule).value
    assert_near(fixmax.fixation_probability(graph, [5], 1.1, method, rule=rule, tol=5e-4), exact, width=1e-3)
    assert sum(counts) < 1.96**2 * exact * (1 - exact) / 5e-4**2 / 50
