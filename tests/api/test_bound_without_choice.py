"""Where the budget buys every candidate, the upper bound is one on the seeds' own fp."""

import math

import networkx as nx
import numpy as np
import pytest
from graphs import complete_graph_fp

import fixmax
from fixmax import Estimate
from fixmax.api import arguments
from fixmax.fixation.shared.intervals import binomial_interval
from fixmax.selection import certificate

GRAPH = fixmax.load(nx.complete_graph(8))


def test_the_bound_holds_where_the_interval_misses():
    truth = complete_graph_fp(8, 2, 1.3)
    options = {"candidates": [0, 1], "method": "forward", "tol": 0.05, "rtol": math.inf, "threads": 1}
    found = [fixmax.select_seeds(GRAPH, 2, 1.3, rng=rng, **options) for rng in range(150)]
    assert any(each.estimate.high < truth for each in found)
    assert all(truth <= each.upper_bound < truth + 0.2 for each in found)


@pytest.mark.parametrize("runs", [1, 3, 40, 5000])
def test_the_bound_of_forward_runs_is_at_least_the_exact_one_at_its_level(runs):
    process = arguments.process(GRAPH, 1.3, "dB")
    for fixed in {0, 1, runs // 10, runs // 2, runs - 1, runs}:
        score = Estimate(fixed / runs, *binomial_interval(fixed, runs), "forward")
        bound = certificate.bound_on_own_fp(process, np.array([0]), score)
        assert binomial_interval(fixed, runs, 0.002)[1] <= bound <= 1


@pytest.mark.parametrize(
    ("r", "score", "bound"),
    [
        (1.3, Estimate(0.3, 0.29, 0.31, "dual"), 0.32),
        (1.3, Estimate(0.3, 0.29, 0.31, "dual", "The time limit ran out after 2 chains"), 1),
        (0.5, Estimate(0.01, 0.009, 0.011, "guided"), 2 / 8),
        (1.3, Estimate(0.3, 0.3, 0.3, "exact"), 0.3),
    ],
)
def test_an_interval_is_widened_only_where_its_tail_is_known(r, score, bound, monkeypatch):
    monkeypatch.setattr("fixmax.selection.objectives.fixation.estimate_sets", lambda *_: [score])
    assert fixmax.select_seeds(GRAPH, 2, r, candidates=[0, 1]).upper_bound == pytest.approx(bound)


def test_the_fewest_seeds_of_a_heuristic_are_not_called_the_best():
    found = fixmax.fewest_seeds(nx.path_graph(7), 0.2, 1, "random", rng=1)
    assert len(found.seeds) < 7
    assert found.upper_bound is None
