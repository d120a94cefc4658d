"""What is given when the time runs out before a value is known."""

import json
import math
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import islands
from matplotlib.collections import LineCollection

import fixmax
from fixmax import Estimate
from fixmax.api import arguments
from fixmax.fixation.methods.forward import monte_carlo, runs
from fixmax.fixation.model.starts import EveryNode
from fixmax.reporting import graph_drawing, heuristics_figure
from fixmax.reporting.pictures.seeds import _at_most
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection import fewest
from fixmax.selection.certificate import checked_bound

RING = nx.cycle_graph(30)
BOTH_SIDES = {"r": 1.2, "node_bias": {0: 0.8}}
NO_RUN = Estimate(math.nan, 0.0, 1.0, "forward", "The time limit ran out")


@pytest.mark.parametrize("rule", ["death-birth", "birth-death", "link", "fitness-at-death"])
def test_without_time_for_the_law_seeds_suit_the_rule(rule):
    graph = nx.barabasi_albert_graph(1001, 2, seed=0).to_directed()
    if rule == "link":  # or every node would be as good as any other
        graph.add_weighted_edges_from((node, other, 3) for node in range(900, 905) for other in list(graph[node]))
    network = fixmax.load(graph)
    seeds = fixmax.choose_seeds(network, 5, 1.1, rule=rule, max_seconds=1e-9)
    process = arguments.process(network, 1, rule)
    if rule == "link":
        assert sorted(seeds) == list(range(900, 905))
    else:
        undirected = process.rule.undirected_law(fixmax.load(graph.to_undirected()), np.ones(1001))
        assert undirected[network.indices_of(seeds)].sum() > 0.8 * np.sort(undirected)[-5:].sum()


def end_after_runs(most, monkeypatch):
    """A time limit that is counted in forward runs. Gives the number of runs from each node."""
    made = np.zeros(len(RING), int)
    real_runs = runs._run_many

    def run_many(steps, start, shuffled, placing, words, cap, stop):
        words = words[: most - made.sum()]
        made[start.argmax()] += len(words)
        return real_runs(steps, start, shuffled, placing, words, cap, stop)

    monkeypatch.setattr(runs, "_run_many", run_many)
    monkeypatch.setattr(TimeLimit, "ended", lambda _: "The time limit ran out" if made.sum() >= most else None)
    return made


def test_nodes_share_the_runs_that_there_is_time_for(monkeypatch):
    made = end_after_runs(3000, monkeypatch)
    table = fixmax.node_probabilities(RING, method="forward", **BOTH_SIDES, threads=1, max_seconds=60)
    assert made.sum() == 3000
    assert made.max() <= 2 * made.min()
    assert table["high"].max() < 0.5


def test_nodes_with_no_run_come_last(monkeypatch):
    made = end_after_runs(10, monkeypatch)
    table = fixmax.node_probabilities(RING, method="forward", **BOTH_SIDES, threads=1, max_seconds=60)
    had_a_run = list(made[table["node"].tolist()] > 0)
    assert had_a_run == sorted(had_a_run, reverse=True)
    assert not had_a_run[-1]


@pytest.mark.parametrize("threads", [1, 5])
def test_taking_turns_changes_no_estimate(threads):
    process = arguments.process(RING, rule="dB", **BOTH_SIDES)
    effort = arguments.effort(0.03, math.inf, 0, threads, None)
    together = monte_carlo.estimates(process, EveryNode(30), effort)
    alone = [monte_carlo._WholeRuns(process, np.array([node]), effort.child(node)) for node in range(30)]
    assert together == [sampler.estimate(effort.time_limit) for sampler in alone]


def test_an_unknown_value_is_ranked_last(monkeypatch):
    found = [NO_RUN, Estimate(0.0, 0.0, 0.1, "forward"), Estimate(0.01, 0.0, 0.03, "dual")]
    monkeypatch.setattr("fixmax.api.mutants.estimate_sets", lambda *_: found)
    assert list(fixmax.node_probabilities(nx.path_graph(3), 2)["node"]) == [2, 1, 0]


@pytest.mark.parametrize(
    ("method", "r"),
    [("auto", 1.1), ("auto", 0.9), ("dual", 1.1), ("local", 1.1), ("flips", 1.1), ("forward", 1.1), ("guided", 0.9)],
)
@pytest.mark.parametrize("has_a_tail", [False, True])
def test_with_no_sample_there_is_only_an_interval(method, r, has_a_tail):
    graph = RING.to_directed()
    graph.add_edges_from([(0, 30)] * has_a_tail)
    network = fixmax.load(graph, whole_graph=True)
    found = fixmax.random_fixation_probability(network, 3, r, method, max_seconds=1e-9)
    assert math.isnan(found.value)
    assert math.isnan(found.log10_fp)
    assert 0 <= found.low < found.high <= 1
    assert str(found).startswith("fp is between")


def test_the_middle_of_chains_that_have_not_mixed_is_no_value():
    found = fixmax.fixation_probability(islands(15, 2, 1e-12), range(15), 1.01, "dual", max_seconds=0.5)
    assert math.isnan(found.value)
    assert found.low < 0.6 < 0.9 < found.high


@pytest.mark.parametrize("horizon", [[], ["--horizon", 5]])
def test_a_comparison_that_was_cut_short_shows_only_ranges(command, tmp_path, monkeypatch, horizon):
    nx.write_edgelist(RING, tmp_path / "ring.txt", data=False)
    drawn = []
    save = heuristics_figure.save
    monkeypatch.setattr(heuristics_figure, "save", lambda figure, paths: (drawn.append(figure), save(figure, paths)))
    asked = [
        "compare",
        tmp_path / "ring.txt",
        "-k",
        2,
        "-r",
        "1.1,1.2",
        "-o",
        tmp_path,
        "--max-seconds",
        1e-9,
        *horizon,
    ]
    value = "share" if horizon else "fp"
    assert {row[value] for row in json.loads(command(*asked, "--json").out)} == {None}
    assert re.search(r"1\.1 +0\.\d+ to 1\.0000 ", command(*asked).out)
    table = pd.read_csv(tmp_path / "tables/fixation.csv")
    assert table[value].isna().all()
    assert table[["low", "high"]].notna().all(axis=None)
    panel = drawn[0].axes[0]
    assert len(panel.containers) == 7  # the bars
    assert not [line for line in panel.lines if line.get_marker() != "_" and np.isfinite(line.get_ydata()).any()]


def test_every_picture_takes_unknown_values():
    no_time = {"max_seconds": 1e-9}
    figures = [
        fixmax.plot_seeds(RING, fixmax.select_seeds(RING, 3, 1.1, "degree", **no_time), 1.1, **no_time),
        fixmax.plot_nodes(RING, fixmax.node_probabilities(RING, 1.1, **no_time)),
        fixmax.plot_amplification(fixmax.amplification(RING, [0.9, 1.1], **no_time)),
        fixmax.plot_spread(fixmax.spread(RING, [0], 1.1, [1, 2], **no_time)),
    ]
    for figure in figures:
        figure.draw_without_rendering()
        bars = [each for axes in figure.axes for each in axes.collections if isinstance(each, LineCollection)]
        assert any(len(ends) == 2 and ends[0, 0] == ends[1, 0] for each in bars for ends in each.get_segments())


def test_an_unknown_value_neither_raises_a_bound_nor_lowers_a_curve():
    assert checked_bound(0.2, NO_RUN) == 0.2
    fewer_seeds = Estimate(0.8, 0.79, 0.81, "dual")
    assert _at_most(fewer_seeds, NO_RUN) == fewer_seeds


def test_an_unknown_value_does_not_reach_a_target(monkeypatch):
    verdicts = []

    def first_verdict(passes, guess, *_):
        verdicts.append(passes(guess))
        raise StopIteration

    monkeypatch.setattr("fixmax.selection.objectives.fixation.estimate_sets", lambda *_: [NO_RUN])
    monkeypatch.setattr(fewest, "_smallest", first_verdict)
    with pytest.raises(StopIteration):
        fixmax.fewest_seeds(RING, 0.4, 1.1, "degree")
    assert verdicts == [False]


@pytest.mark.parametrize("known", [5, 0])
def test_a_picture_neither_names_nor_colours_unknown_nodes_as_the_best(known, monkeypatch):
    named = []
    monkeypatch.setattr(graph_drawing, "name_nodes", lambda *given: named.extend(given[-1]))
    rows = [(node, 0.2 - node / 100, 0.1, 0.3) if node < known else (node, math.nan, 0.0, 1.0) for node in range(8)]
    figure = fixmax.plot_nodes(nx.path_graph(8), pd.DataFrame(rows, columns=["node", "fp", "low", "high"]))
    figure.draw_without_rendering()
    (colours,) = (dots.get_array() for dots in figure.axes[0].collections if dots.colorbar)
    assert named == [0, 1, 2, 3, 4]
    assert len(colours) == known
