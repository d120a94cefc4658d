from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from graphs import assert_near, random_digraph
from verification import quality

import fixmax
from fixmax.fixation.methods.exact import batch, iterative, levels
from fixmax.fixation.methods.exact.table import fixation_table
from fixmax.fixation.model.process import Process
from fixmax.names import HEURISTICS
from fixmax.pipeline.config import check_strategies
from fixmax.reporting import comparison
from fixmax.runtime.effort import Effort
from fixmax.runtime.streams import Stream
from fixmax.selection.covering import above_one
from fixmax.selection.menu import Menu
from fixmax.selection.objectives.fixation import Fixation
from fixmax.selection.strategies import STRATEGIES, Strategy
from fixmax.selection.task import Choice, Task, choose


@pytest.mark.parametrize("side", quality.SIDES)
def test_a_small_part_of_the_quality_suite(side):
    result = quality.measure(side, graphs=4, nodes=(8, 9), seed=0, tol=0.01)
    assert result["met"]
    assert result["upper_bound_held"] in (None, 4)


@pytest.mark.parametrize("r", [0.5, 1, 1.5])
def test_exhaustive_is_the_best_of_all_sets(r):
    network = random_digraph(7, 3)
    values = fixation_table(Process(network, r)).values
    best = fixmax.select_seeds(network, 3, r, "exhaustive")
    assert best.estimate.value == pytest.approx(max(values[sum(1 << v for v in s)] for s in combinations(range(7), 3)))
    assert best.upper_bound == pytest.approx(best.estimate.value)


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(8), nx.petersen_graph(), nx.grid_2d_graph(5, 6), nx.balanced_tree(2, 4)]
)
@pytest.mark.usefixtures("brief_runs")
def test_a_tiny_bias_finds_a_vertex_cover(graph, caplog):
    k = len(graph) - max(map(len, nx.find_cliques(nx.complement(graph))))
    seeds = set(fixmax.choose_seeds(graph, k, 1e-6, method="dual", tol=0.02))
    assert all(seeds.intersection(edge) for edge in graph.edges)
    assert "no guarantee" in caplog.text


def test_greedy_and_refined_beat_the_heuristics(elegans):
    table = fixmax.compare(elegans, "5%", 1.05, [*HEURISTICS, "greedy", "refined"], tol=0.005).set_index("strategy")
    assert table.loc[["greedy", "refined"], "low"].min() > table.loc[list(HEURISTICS), "high"].max()
    best = fixmax.select_seeds(elegans, "5%", 1.05)
    unclamped = choose(
        Task(Process(elegans, 1.05), Menu.plain(elegans.n, 12), Fixation()), "refined", Effort(Stream.of(0))
    ).upper_bound
    assert 0.97 * unclamped <= best.estimate.value <= unclamped == best.upper_bound


def test_a_bound_that_is_too_low_is_caught(monkeypatch, caplog):
    true_bound = above_one.coverage_bound
    monkeypatch.setattr(above_one, "coverage_bound", lambda *given: 0.8 * true_bound(*given))
    assert fixmax.select_seeds(nx.karate_club_graph(), 2, 1.05).upper_bound is None
    assert "no bound is given" in caplog.text
    result = quality.measure("r > 1", graphs=2, seed=0)
    assert (result["upper_bound_held"], result["met"]) == (0, False)


def test_when_the_pool_is_covered_early_the_rest_follow_the_neutral_order(elegans):
    seeds, neutral = (fixmax.choose_seeds(elegans, 60, 3, name, tol=0.02) for name in ("greedy", "neutral"))
    assert len(set(seeds)) == 60
    assert set(neutral[:45]) <= set(seeds)


def test_seeds_are_scored_on_chains_that_did_not_choose_them(monkeypatch, elegans):
    used, seeds_of = {"choosing": set(), "scoring": set()}, Stream.words

    def record(phase):
        def seeds(stream, count):
            used[phase].update(seeds_of(stream, count))
            return seeds_of(stream, count)

        monkeypatch.setattr(Stream, "words", seeds)

    record("choosing")
    chosen = fixmax.choose_seeds(elegans, 3, 1.05, "greedy", tol=0.02)
    record("scoring")
    scored = fixmax.fixation_probability(elegans, chosen, 1.05, tol=0.02)
    assert all(used.values())
    assert used["choosing"].isdisjoint(used["scoring"])
    assert fixmax.select_seeds(elegans, 3, 1.05, "greedy", tol=0.02) == fixmax.Selection(chosen, scored, None, "greedy")


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("k", "r"), [(1, 0.8), (3, 1.2), (8, 2)])
@pytest.mark.usefixtures("brief_runs")
def test_every_strategy_gives_k_seeds_and_their_value(strategy, k, r):
    network = random_digraph(8, 1)
    best = fixmax.select_seeds(network, k, r, strategy, method="dual", tol=0.02)
    assert len(set(best.seeds)) == k
    assert_near(best.estimate, fixmax.fixation_probability(network, best.seeds, r, "exact").value)


@pytest.mark.parametrize("r", [0.9, 1.1])
def test_a_choice_with_no_time_is_still_a_choice(elegans, r):
    best = fixmax.select_seeds(elegans, 4, r, max_seconds=1e-6)
    assert len(set(best.seeds)) == 4
    assert best.upper_bound in (None, 1)
    assert "time limit" in best.estimate.notice


def test_a_new_strategy_is_one_entry(monkeypatch, tmp_path):
    last = Strategy(
        "The last k", lambda task, _: Choice(np.arange(task.process.n)[-task.menu.most_seeds :]), "red", "o"
    )
    monkeypatch.setitem(STRATEGIES, "last", last)
    check_strategies(["last"])
    table = fixmax.compare(nx.path_graph(5), 2, [1, 2], ["last", "greedy"])
    assert table.loc[0, "seeds"] == [3, 4]
    for path in comparison.paths_in(tmp_path, several_budgets=False):
        path.parent.mkdir(exist_ok=True)
    comparison.write(table, "path", tmp_path, {}, has_costs=False)
    assert "last" in (tmp_path / "tables/fixation.csv").read_text("utf-8")


@pytest.mark.parametrize("n", [8, 12, 14])
def test_a_small_graph_is_solved_once_to_choose_and_to_score(monkeypatch, n):
    solutions = []
    for module, name in (batch, "fixation_tables"), (levels, "solve"), (iterative, "Fixation"):
        solve = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given, solve=solve: solutions.append(1) or solve(*given))
    fixmax.compare(nx.path_graph(n), 2, 1.5, ["greedy", "refined", "exhaustive"])
    assert len(solutions) == 1
