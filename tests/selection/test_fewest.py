import networkx as nx
import pytest
from graphs import digraphs, plain_solution
from hypothesis import given
from hypothesis import strategies as st

import fixmax
from fixmax.selection import fewest
from fixmax.selection.objectives import fixation as fixation_objective

pytestmark = pytest.mark.usefixtures("brief_runs")


@given(digraphs, st.sampled_from([0.5, 1, 3]), st.floats(0.01, 0.99))
def test_on_a_small_graph_no_smaller_set_reaches_the_target(network, r, target):
    values = plain_solution(network, r)[0]
    found = fixmax.fewest_seeds(network, target, r)
    sizes = [
        min(state.bit_count() for state, fp in enumerate(values) if fp >= target + slack) for slack in (-1e-8, 1e-8)
    ]
    assert sizes[0] <= len(found.seeds) <= sizes[1]


@given(st.integers(2, 500), st.integers(1, 500), st.integers(1, 500))
def test_the_search_finds_the_threshold_from_any_guess(n, threshold, guess):
    assert fewest._smallest(lambda k: k >= threshold, guess, 0, n, 0) == min(n, threshold)


@pytest.mark.parametrize(("r", "strategy"), [(1.2, "refined"), (1.2, "degree"), (0.95, "greedy")])
def test_sampled_seeds_reach_the_target_and_one_fewer_do_not(r, strategy, caplog):
    graph = nx.florentine_families_graph()
    found = fixmax.fewest_seeds(graph, 0.6, r, strategy, method="dual", tol=0.005)
    assert (found.estimate.method, found.estimate.low >= 0.6) == ("dual", True)
    assert caplog.text.count("no guarantee") == (r < 1)
    assert fixmax.fixation_probability(graph, found.seeds, r).value >= 0.6
    assert fixmax.select_seeds(graph, len(found.seeds) - 1, r, strategy).estimate.value < 0.61


def test_the_reported_samples_played_no_part_in_the_search(monkeypatch):
    streams, estimate = [], fixation_objective.estimate_sets
    monkeypatch.setattr(
        fixation_objective, "estimate_sets", lambda *given: streams.append(given[-1].stream) or estimate(*given)
    )
    fixmax.fewest_seeds(nx.karate_club_graph(), 0.1, 1.1, "degree", tol=0.02)
    assert len(streams) > 1
    assert streams[-1] not in streams[:-1]


@pytest.mark.parametrize(("target", "r"), [(1, 2), (0.9, 0.1)])
def test_it_says_when_no_set_can(target, r, caplog):
    found = fixmax.fewest_seeds(nx.complete_graph(5), target, r)
    assert (len(found.seeds), found.estimate.value) == (5, 1)
    assert "No set short of all 5 nodes can reach" in caplog.text
