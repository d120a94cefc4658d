import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph
from twins import Twins

import fixmax
from fixmax.fixation.methods.guided.groups import Groups
from fixmax.fixation.model.process import Process
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.menu import Menu
from fixmax.selection.objectives.search import UNTRUSTED_RACES
from fixmax.selection.racing.race import Races


def exact(network, seeds, r):
    return fixmax.fixation_probability(network, seeds, r, "exact").value


def test_a_race_finds_the_best_set_whatever_the_guide_says():
    network = random_digraph(8, 5)
    sets = sorted((np.array([node]) for node in range(8)), key=lambda seeds: exact(network, seeds, 0.5))
    races = Races(Groups(Process(network, 0.5), np.full(8, 0.5)), Menu.plain(8, 1), Effort(Stream(0), tol=0.02))
    assert races.winner(sets, 1e7) is sets[-1]
    assert races.winner(sets[::-1], 1e7) is sets[-1]
    assert races.winner(sets, 1e3) is sets[0]  # too little work to tell


def test_greedy_takes_the_papers_steps_where_runs_can_tell():
    network = random_digraph(9, 8, density=0.2)
    sampled, solved = (fixmax.choose_seeds(network, 3, 0.4, "greedy", method=m, tol=0.01) for m in ("guided", "exact"))
    assert sampled == solved


def test_refined_leaves_the_neutral_seeds_for_better_ones_on_any_threads():
    network = fixmax.load(nx.connected_watts_strogatz_graph(12, 4, 0.3, seed=0))
    one, two = (fixmax.choose_seeds(network, 4, 0.05, method="guided", tol=0.1, threads=count) for count in (1, 2))
    best, neutral = (exact(network, fixmax.choose_seeds(network, 4, 0.05, s), 0.05) for s in ("exhaustive", "neutral"))
    assert one == two
    assert exact(network, one, 0.05) > 0.8 * best > 2 * neutral


@pytest.mark.parametrize("seconds", [1e-6, 0.05, 0.3])
def test_under_a_time_limit_refined_does_not_fall_behind_the_neutral_seeds(elegans, seconds):
    sets = [fixmax.choose_seeds(elegans, 12, 0.7, name, max_seconds=seconds) for name in ("refined", "neutral")]
    refined, neutral = fixmax.fixation_probabilities(elegans, sets, 0.7)
    assert refined.high > neutral.low


def test_where_every_value_underflows_seeds_are_still_compared(caplog):
    graph = nx.lollipop_graph(8, 1)
    with pytest.raises(fixmax.ConvergenceError, match="too small"):
        fixmax.choose_seeds(graph, 1, 1e-70, "exhaustive")
    assert len(fixmax.choose_seeds(graph, 1, 1e-70, "greedy", tol=0.1)) == 1
    assert "too small for the exact solver" in caplog.text
    assert "could not bound" not in caplog.text


@pytest.mark.parametrize(("rule", "is_proved"), [("death-birth", True), ("birth-death", False)])
def test_the_papers_proof_is_cited_only_for_its_rule(caplog, rule, is_proved):
    fixmax.choose_seeds(nx.lollipop_graph(4, 6), 2, 0.5, "greedy", rule=rule)
    assert "no guarantee" in caplog.text
    assert ("the paper proves" in caplog.text) == is_proved


def test_a_seed_on_a_small_island_is_tried_though_its_pull_is_weak():
    twins = Twins((5, 30), ((4, 0.005), (0.005, 1)))
    fp = {counts: value for counts, value in twins.fp(0.4).items() if sum(counts) == 7}
    seeds = fixmax.choose_seeds(twins.network(), 7, 0.4, method="guided", tol=0.02)
    assert fp[twins.counts_of(seeds)] > 0.85 * max(fp.values()) > fp[0, 7]


@pytest.mark.usefixtures("brief_runs")
@pytest.mark.parametrize("strategy", ["greedy", "refined"])
def test_races_that_cannot_be_trusted_give_way_to_the_solver_or_say_so(caplog, strategy):
    network = fixmax.load(nx.barabasi_albert_graph(19, 2, seed=0))
    fixmax.choose_seeds(network, 6, 0.5, strategy, tol=0.05)
    solved = fixmax.choose_seeds(network, 6, 1e-3, strategy, method="exact")
    assert fixmax.choose_seeds(network, 6, 1e-3, strategy) == solved
    assert UNTRUSTED_RACES not in caplog.text
    fixmax.choose_seeds(network, 6, 1e-3, strategy, method="guided")
    assert UNTRUSTED_RACES in caplog.text


def test_greedy_holds_no_race_once_time_is_up(monkeypatch):
    races = []
    usual = Races.winner
    monkeypatch.setattr(Races, "winner", lambda *arguments: races.append(1) or usual(*arguments))
    monkeypatch.setattr("fixmax.runtime.time_limit.TimeLimit.ended", lambda _: "Interrupted" if races else None)
    seeds = fixmax.choose_seeds(nx.grid_2d_graph(12, 12), "30%", 0.9, "greedy")
    assert (len(set(seeds)), len(races)) == (43, 1)
