"""A time limit that is not reached must not make an answer worse, and one that is reached must be named."""

import math

import networkx as nx
import pytest
from graphs import assert_near, cycle_fp
from twins import twins_unsolved

import fixmax
from fixmax.fixation.methods.dual import pilot


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(pilot, "PATIENCE", 10**4)


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph, **limit: fixmax.fixation_probability(graph, range(15), 1.1, "dual", **limit),
        lambda graph, **limit: fixmax.fixation_slope(graph, range(15), "dual", **limit),
        lambda graph, **limit: fixmax.fixation_time(graph, range(15), 1.1, **limit),
    ],
)
@twins_unsolved()
def test_where_chains_never_mix_a_limit_changes_nothing(ask, impatient):
    graph = nx.disjoint_union(nx.complete_graph(15), nx.complete_graph(15))
    graph.add_edge(0, 15, weight=1e-12)
    assert repr(ask(graph)) == repr(ask(graph, max_seconds=2))


def test_where_chains_mix_slowly_a_limit_lets_them(monkeypatch):
    monkeypatch.setattr(pilot, "patience", lambda _: 100)
    graph, options = nx.cycle_graph(60), {"method": "dual", "tol": 0.02, "rtol": math.inf}
    assert "not mixed" in fixmax.fixation_probability(graph, [0], 1.1, **options).notice
    found = fixmax.fixation_probability(graph, [0], 1.1, max_seconds=100, **options)
    assert found.notice is None
    assert_near(found, cycle_fp(60, 1.1))


@pytest.mark.parametrize(
    "ask",
    [
        lambda **limit: fixmax.fixation_probability(nx.path_graph(17), [0], 1.1, **limit),
        lambda **limit: fixmax.fixation_time(nx.path_graph(17), [0], 1.1, **limit),
        lambda **limit: fixmax.fixation_slope(nx.path_graph(50), **limit),
    ],
)
def test_a_solver_that_ran_out_of_time_says_so(ask, caplog):
    ask(max_seconds=1e-9)
    assert "The time limit ran out before the exact solver was done" in caplog.text
    assert "bound its error" not in caplog.text
