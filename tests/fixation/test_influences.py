"""Committed nodes, opposed nodes and noise, against a dense solve of the plain definition."""

import itertools
import json
import math
from functools import partial

import networkx as nx
import numpy as np
import pytest
from graphs import random_digraph
from plain import RULES
from plain_spread import broken_digraph, influenced_chances

import fixmax
from fixmax.fixation.questions.influence import solved

SETTINGS = {
    "a rival": {"committed": [2], "opposed": [4]},
    "noise": {"seeds": [1], "noise": (0.05, 0.3)},
    "everything": {"seeds": [3], "committed": [5], "opposed": [1], "noise": (0, 0.2)},
}


def assert_agrees(table, truth, column="share", width=0.04):
    value, low, high = table[[column, "low", "high"]].to_numpy().T
    assert (high - low <= width).all()
    assert (value - 2 * (value - low) - 1e-9 <= truth).all()
    assert (truth <= value + 2 * (high - value) + 1e-9).all()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("r", [0.6, 1, 1.7, 40])
@pytest.mark.parametrize("setting", SETTINGS)
def test_every_method_agrees_with_the_plain_definition(rule, r, setting):
    network = broken_digraph(6, 5, density=0.45)
    truth = [influenced_chances(network, r, rule, horizon, **SETTINGS[setting]).mean() for horizon in (1.5, math.inf)]
    for method, tol in ("exact", 1e-6), ("dual", 0.008), ("forward", 0.02):
        options = {"rule": rule, "tol": tol, "rtol": math.inf, **SETTINGS[setting]}
        table = fixmax.spread(network, r=r, horizon=[1.5, math.inf], method=method, **options)
        assert_agrees(table, truth, width=2 * tol)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("horizon", [2, math.inf])
@pytest.mark.parametrize("biases", [[1] * 6, [2, 0.5, 1, 0.7, 3, 1.2], [2, 1, 1, 1.5, 3, 1.2]])
def test_each_nodes_chance_with_demes_and_a_bias_for_each_node(rule, horizon, biases):
    demes = fixmax.load(np.array([[1, 0.4], [0.2, 0.7]]), sizes=3)
    truth = influenced_chances(demes, biases, rule, horizon, committed=[0], opposed=[4], noise=(0.02, 0.1))
    options = {"committed": ["0:1"], "opposed": ["1:2"], "noise": (0.02, 0.1), "rule": rule, "r": 1, "horizon": horizon}
    options["node_bias"] = dict(zip(demes.labels, biases, strict=True))
    for method in "exact", "forward":
        table = fixmax.spread(demes, method=method, by_node=True, tol=0.03, **options)
        assert_agrees(table.set_index("node").loc[list(demes.labels)], truth, "chance", width=0.06)
    if min(biases) >= 1:
        assert_agrees(fixmax.spread(demes, method="dual", tol=0.01, **options), truth.mean())


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("r", [0.7, 1, 1.5])
def test_in_the_long_run_seeds_decide_the_parts_that_nothing_reaches(rule, r):
    graph = nx.DiGraph([(0, 1), (1, 2), (2, 0), (1, 0), (3, 4), (2, 4), (1, 5), (6, 5), (4, 5), (5, 4)])
    network = fixmax.load(nx.to_numpy_array(graph, range(7)), whole_graph=True)
    truth = influenced_chances(network, r, rule, math.inf, seeds=[1, 3], opposed=[6]).mean()
    for method in "exact", "dual", "forward":
        assert_agrees(fixmax.spread(network, [1, 3], r, math.inf, method, rule=rule, opposed=[6], tol=0.02), truth)


def test_with_nothing_else_the_long_run_is_fp():
    graph = nx.barabasi_albert_graph(15, 2, seed=0)
    assert (
        fixmax.spread(graph, [3], 1.2, math.inf)["share"].item() == fixmax.fixation_probability(graph, [3], 1.2).value
    )


def test_what_only_one_type_can_reach_needs_no_long_wait():
    graph = nx.barabasi_albert_graph(3000, 3, seed=0)
    assert fixmax.spread(graph, [0], 2, math.inf, noise=(0, 1e-3))["share"].item() == 0
    assert fixmax.spread(graph, None, 0.5, math.inf, committed=[5])["share"].item() == 1


def test_a_long_run_that_is_out_of_reach_is_a_range():
    table = fixmax.spread(nx.barabasi_albert_graph(100, 3, seed=0), None, 2, math.inf, noise=(1e-12, 1e-3))
    assert math.isnan(table["share"].item())
    assert table["high"].item() > 0.99


def test_the_best_answer_to_an_opposed_corner():
    best = fixmax.select_seeds(nx.grid_2d_graph(4, 3), 1, 1, commit=True, opposed=[(0, 0)])
    assert best.seeds == [(1, 1)]
    assert best.estimate.value == pytest.approx(0.714439, abs=1e-6)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("commit", "horizon", "noise"), [(True, math.inf, (0, 0)), (True, 2, (0.1, 0.2)), (False, 2, (0.1, 0.2))]
)
def test_choices_are_the_best_and_the_bound_holds(rule, commit, horizon, noise):
    network = broken_digraph(6, 8, density=0.4) if commit else random_digraph(6, 1)

    def share(nodes):
        chosen = {"committed" if commit else "seeds": nodes}
        return influenced_chances(network, 1.3, rule, horizon, opposed=[2], noise=noise, **chosen).mean()

    optimum = max(map(share, itertools.combinations([0, 1, 3, 4, 5], 2)))
    best = fixmax.select_seeds(network, 2, 1.3, horizon=horizon, commit=commit, opposed=[2], noise=noise, rule=rule)
    assert share(best.seeds) == pytest.approx(optimum, abs=0.004)
    assert best.estimate.value == pytest.approx(share(best.seeds))
    assert optimum <= best.upper_bound < optimum + 0.05


def test_one_committed_node_takes_a_root_that_nothing_reaches():
    graph = nx.disjoint_union_all([nx.path_graph(30), nx.star_graph(9), nx.star_graph(40)])
    best = fixmax.fewest_seeds(graph, 0.35, 1, commit=True, opposed=[40], candidates=[29, 30, 41])
    assert (best.seeds, best.estimate.value) == ([29], pytest.approx(30 / 81))


def test_below_one_there_is_no_guarantee(caplog):
    best = fixmax.select_seeds(nx.karate_club_graph(), 2, 0.8, commit=True, opposed=[33])
    assert (best.upper_bound, 33 in best.seeds) == (None, False)
    assert "no guarantee" in caplog.text


@pytest.fixture
def club(tmp_path):
    nx.write_edgelist(nx.karate_club_graph(), tmp_path / "club.txt", data=False)
    (tmp_path / "rival.txt").write_text("33\n32\n")
    return tmp_path / "club.txt"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("spread --committed 1,2 --opposed 2 --horizon inf", "'2' is both committed and opposed"),
        ("spread --seeds 2 --opposed 2 --horizon 3", "'2' is both a seed and opposed"),
        ("spread --noise 0.1,-1 --horizon 3", "one rate from 0 up"),
        ("spread --opposed 2 --horizon inf", "Give the seeds"),
        ("spread --committed 2 --horizon 3 --method flips", "does not answer this"),
        ("estimate --seeds 1 --noise 0.1", "fixmax spread"),
        ("nodes --opposed 1", "fixmax spread"),
        ("select -k 2 --opposed 1", "--commit"),
    ],
)
def test_what_makes_no_sense_is_refused(command, club, arguments, words):
    name, *options = arguments.split()
    done = command(name, club, "-r", 1.1, *options)
    assert done.code == 2
    assert words in done.err


def test_the_commands_and_their_pictures(command, club):
    folder = club.parent
    rival = ("--opposed", folder / "rival.txt", "-r", 1)
    chosen = json.loads(command("select", club, "-k", 2, "--commit", *rival, "--json", "--plot", folder / "a.png").out)
    ours = ("--committed", ",".join(chosen["seeds"]))
    curve = command("spread", club, *ours, *rival, "--horizon", "5,inf", "--json", "--plot", folder / "b.png")
    assert json.loads(curve.out)[1]["share"] == pytest.approx(chosen["share"])
    files = ("-o", folder / "nodes.csv", "--plot", folder / "c.png", "--json")
    by_node = json.loads(command("spread", club, *ours, *rival, "--horizon", "inf", "--by-node", *files).out)
    assert np.mean([row["chance"] for row in by_node]) == pytest.approx(chosen["share"])
    assert len(list(folder.glob("*.png"))) == 3
    rows = json.loads(command("compare", club, "-k", 2, "--commit", *rival, "-o", folder / "out", "--json").out)
    assert max(row["share"] for row in rows) == pytest.approx(chosen["share"], abs=0.01)
    assert not {"33", "32"} & {seed for row in rows for seed in row["seeds"]}


def test_no_noise_is_no_influence_and_commit_is_no_list():
    path = nx.path_graph(5)
    assert fixmax.select_seeds(path, 1, 1.5, noise=0).estimate == fixmax.select_seeds(path, 1, 1.5).estimate
    with pytest.raises(fixmax.InputError, match="go into committed"):
        fixmax.select_seeds(path, 1, 1.5, commit=[0])


def test_auto_solves_what_no_sampler_takes(monkeypatch):
    monkeypatch.setattr(solved, "if_quick", lambda *_: None)
    ask = partial(fixmax.spread, nx.cycle_graph(6), [0], r=1e5, horizon=2, noise=0.01, by_node=True)
    assert ask().equals(ask(method="exact"))
