"""The user's side of a horizon: functions, commands and pictures, on a graph whose shares have a closed form."""

import json
import math
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.text import Text

import fixmax
from fixmax.fixation.shared.intervals import Share
from fixmax.reporting import graph_drawing
from fixmax.reporting.pictures import spread as picture
from fixmax.reporting.wording import share_line

LEAVES = {"A": 5, "B": 3, "C": 1}
N = 12
OF_FIXATION = re.compile(r"fp|π|fixation|probability")


@pytest.fixture
def stars():
    """Three hubs that copy nobody, each copied by its own leaves."""
    return nx.DiGraph((hub, f"{hub}{leaf}") for hub, count in LEAVES.items() for leaf in range(count))


@pytest.fixture
def file(stars, tmp_path):
    path = tmp_path / "stars.graphml"
    nx.write_graphml(stars, path)
    return path


def share_from(hubs, horizon):
    """Under death-birth a leaf takes its hub's type at its first update, whatever the bias."""
    return sum(1 + LEAVES[hub] * -math.expm1(-horizon) for hub in hubs) / N


def words_in(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


def test_the_table_has_each_horizon_once_and_in_order(stars):
    table = fixmax.spread(stars, ["A"], 1.5, np.array([3, 0, 0.5, 3]))
    assert list(table.columns) == ["horizon", "share", "low", "high", "method", "rule"]
    assert table["horizon"].tolist() == [0, 0.5, 3]
    assert table["share"].tolist() == pytest.approx([share_from("A", horizon) for horizon in (0, 0.5, 3)])


@pytest.mark.parametrize("method", ["flips", "dual"])
def test_a_sampled_share_is_held_to_a_twentieth_of_its_value(stars, method):
    row = fixmax.spread(stars, ["C"], 1.5, 1, method).iloc[0]
    assert row["method"] == method
    assert row["share"] == pytest.approx(share_from("C", 1), rel=0.1)
    assert max(row["high"] - row["share"], row["share"] - row["low"]) <= 0.05 * row["share"]


def test_random_seeds_give_the_mean_over_their_places(stars):
    alone = {node: fixmax.spread(stars, [node], 2, 1)["share"][0] for node in stars}
    uniform = fixmax.spread(stars, r=2, horizon=1, random=1)
    assert uniform["share"][0] == pytest.approx(np.mean(list(alone.values())))
    # Under birth-death only leaves are replaced, equally often in each star. A mutant there lasts until its turn comes.
    by_temperature = fixmax.spread(stars, r=2, horizon=1, random=1, placement="temperature", rule="moran")
    survival = np.mean([math.exp(-1 / leaves) for leaves in LEAVES.values()])
    assert by_temperature["share"][0] == pytest.approx(survival / N)


def test_the_rule_and_each_node_s_bias_count(stars):
    # Under birth-death a hub reproduces at the rate of its fitness, and C has one leaf to replace.
    table = fixmax.spread(stars, ["C"], 1, 0.5, rule="moran", node_bias={"C": 3})
    assert table["share"][0] == pytest.approx((2 - math.exp(-3 * 0.5)) / N)
    assert table["rule"][0] == "birth-death"


@pytest.mark.parametrize("horizon", [-1, math.nan, -math.inf, "10", True, [], [1, -1], [1, None], 1j])
def test_a_bad_horizon_is_refused_everywhere(stars, horizon):
    for call in (
        lambda: fixmax.spread(stars, ["A"], 1, horizon),
        lambda: fixmax.choose_seeds(stars, 1, 1, horizon=horizon),
        lambda: fixmax.select_seeds(stars, 1, 1, horizon=horizon),
        lambda: fixmax.fewest_seeds(stars, 0.5, 1, horizon=horizon),
        lambda: fixmax.compare(stars, 1, horizon=horizon),
        lambda: fixmax.plot_seeds(stars, ["A"], 1, horizon=horizon),
    ):
        with pytest.raises(fixmax.InputError, match="horizon"):
            call()


def test_what_is_missing_or_does_not_apply_is_named(stars):
    with pytest.raises(fixmax.InputError, match="Give a horizon"):
        fixmax.spread(stars, ["A"], 1)
    with pytest.raises(fixmax.InputError, match="either the seeds"):
        fixmax.spread(stars, r=1, horizon=1)
    with pytest.raises(fixmax.InputError, match="With a horizon, method"):
        fixmax.select_seeds(stars, 1, 1.1, horizon=1, method="guided")
    with pytest.raises(fixmax.InputError, match="No set can have that share"):
        fixmax.fewest_seeds(stars, 2, 1.1, horizon=1)
    with pytest.raises(fixmax.InputError, match="not strongly connected"):
        fixmax.select_seeds(stars, 1, 1.1)


def test_seeds_are_chosen_for_the_share(stars):
    best = fixmax.select_seeds(stars, 2, 1.1, horizon=2)
    assert (set(best.seeds), best.horizon) == ({"A", "B"}, 2)
    assert [best.estimate.value, best.upper_bound] == pytest.approx([share_from("AB", 2)] * 2)
    assert fixmax.choose_seeds(stars, 1, 1.1, horizon=2, candidates=["C", "B", "A0"]) == ["B"]
    assert set(fixmax.choose_seeds(stars, 2, 1.1, horizon=2, costs={"A": 3})) == {"B", "C"}
    enough = fixmax.fewest_seeds(stars, 0.55, 1.1, horizon=2, given=["C"])
    assert enough.seeds == ["C", "A"]
    assert enough.estimate.value == pytest.approx(share_from("AC", 2))


def test_a_comparison_leaves_out_what_does_not_suit_the_graph(stars, caplog):
    table = fixmax.compare(stars, 1, [1, 1.5], horizon=2)
    assert not OF_FIXATION.search(" ".join(table.columns))
    assert set(table["horizon"]) == {2}
    assert table.loc[table["strategy"] == "greedy", "share"].tolist() == pytest.approx([share_from("A", 2)] * 2)
    assert "eigenvector" not in set(table["strategy"])
    assert "eigenvector is left out. Eigenvector centrality needs" in caplog.text
    assert "eigenvector" in set(fixmax.compare(nx.path_graph(4), 1, 1, horizon=2)["strategy"])


@pytest.mark.parametrize(
    ("edges", "is_doubted"),
    [("ab bc ac", True), ("ab bc aa", True), ("ab ba bc", False), ("ab bc ca", False)],
)
def test_a_notice_comes_where_an_undirected_list_may_have_been_read_as_directed(edges, is_doubted, caplog):
    fixmax.spread(nx.DiGraph(map(tuple, edges.split())), ["a"], 1, 1)
    assert ("--undirected" in caplog.text) == is_doubted


def test_the_command_spread(command, file):
    asked = "spread", file, "--seeds", "A", "-r", 1.5, "--horizon", "2,0", "--horizon", 1
    rows = json.loads(command(*asked, "--json").out)
    assert [list(row) for row in rows] == [["horizon", "share", "low", "high", "method", "rule"]] * 3
    assert [row["share"] for row in rows] == pytest.approx([share_from("A", horizon) for horizon in (0, 1, 2)])
    result = command(*asked)
    assert result.out.splitlines()[1] == "horizon 1: share = 0.346717 (exact), or 4.16 of 12 nodes"
    assert "12 nodes, 9 edges, directed" in result.err
    assert result.err.count("--undirected") == 1


@pytest.mark.parametrize("asked", ["spread --seeds a", "select -k 1", "compare -k 1 -o out"])
def test_the_graph_is_whole_unless_its_largest_component_is_asked_for(command, tmp_path, monkeypatch, asked):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.txt").write_text("a b\nb a\nb c\n")
    words = *asked.split(), "edges.txt", "--directed", "-r", 1, "--horizon", 1
    assert "of 3 nodes" in command(*words).out
    assert "of 2 nodes" in command(*words, "--largest-component").out


@pytest.mark.parametrize("asked", ["spread --seeds A", "select -k 1", "compare -k 1 -o unused"])
@pytest.mark.parametrize("horizon", ["-1", "-inf", "nan", "soon", "", "1,,2"])
def test_a_command_refuses_a_bad_horizon_before_it_reads(command, asked, horizon):
    result = command(*asked.split(), "no-such-file", "-r", 1, f"--horizon={horizon}")
    assert (result.code, "horizon" in result.err) == (2, True)


def test_a_command_needs_the_right_number_of_horizons(command, file):
    assert "Missing option '--horizon'" in command("spread", file, "--seeds", "A", "-r", 1).err
    assert "one horizon" in command("select", file, "-k", 1, "-r", 1, "--horizon", "1,2").err


@pytest.mark.parametrize("goal", ["-k 2", "--target 0.6"])
def test_select_speaks_of_the_share_alone(command, file, goal):
    asked = "select", file, *goal.split(), "-r", 1.1, "--horizon", 2
    facts = json.loads(command(*asked, "--json").out)
    assert not OF_FIXATION.search(" ".join(facts))
    assert (facts["horizon"], facts["share"], facts["nodes"]) == (2, pytest.approx(share_from("AB", 2)), N)
    text = command(*asked).out
    assert not OF_FIXATION.search(text)
    assert "or 8.92 of 12 nodes\nupper bound on the best possible share at horizon 2: 0.74311" in text


def test_compare_speaks_of_the_share_alone(command, file, tmp_path):
    result = command("compare", file, "-k", "1,2", "-r", "0.9,1.1", "--horizon", 2, "-o", tmp_path / "out")
    assert result.out.startswith("expected share at horizon 2, of 12 nodes\n")
    assert not OF_FIXATION.search(result.out)
    table = pd.read_csv(tmp_path / "out/tables/fixation.csv")
    assert not OF_FIXATION.search(" ".join(table.columns))
    assert table["share"].max() == pytest.approx(share_from("AB", 2))
    assert (tmp_path / "out/figures/budgets.png").exists()


def test_the_picture_of_seeds_follows_the_selection_s_horizon(stars):
    best = fixmax.select_seeds(stars, 2, 1.1, "greedy", horizon=2)
    figure = fixmax.plot_seeds(stars, best, 1.1)
    assert not OF_FIXATION.search(words_in(figure))
    assert "share at horizon 2" in words_in(figure)
    curve = figure.axes[1].containers[0].lines[0]
    assert list(curve.get_ydata()) == pytest.approx([share_from("A", 2), share_from("AB", 2)])
    with pytest.raises(fixmax.InputError, match="not made for this horizon"):
        fixmax.plot_seeds(stars, best, 1.1, horizon=3)


@pytest.mark.parametrize(("leaves", "scale"), [(3, "linear"), (40, "symlog")])
def test_the_picture_of_nodes_shows_those_that_nobody_copies(leaves, scale):
    network = fixmax.load(nx.DiGraph((0, leaf + 1) for leaf in range(leaves)), whole_graph=True)
    fp = [1.0] + [0.0] * leaves
    table = pd.DataFrame({"node": network.labels, "fp": fp, "low": fp, "high": fp})
    axes = fixmax.plot_nodes(network, table).axes[1]
    assert (axes.get_xscale(), axes.get_xlim()[0] <= 0) == (scale, True)


def test_the_pieces_of_a_graph_are_drawn_apart():
    pieces = [nx.path_graph(9), nx.cycle_graph(5), nx.path_graph(2), nx.empty_graph(4)]
    graph = nx.disjoint_union_all(pieces)
    axes = fixmax.plot_seeds(graph, [0], 1, horizon=1).figure.add_subplot()
    places = graph_drawing.draw_edges(axes, fixmax.load(graph, whole_graph=True))
    for piece in map(list, nx.connected_components(graph)):
        is_in_its_box = ((places >= places[piece].min(axis=0)) & (places <= places[piece].max(axis=0))).all(axis=1)
        assert set(np.flatnonzero(is_in_its_box)) == set(piece)


@pytest.mark.parametrize(
    ("horizons", "scale", "line"),
    [
        (range(31), "linear", "-"),
        ([1, 5, 10], "linear", ":"),
        ([0], "linear", ":"),
        ([0.1, 1, 10], "log", ":"),
        ([0, 0.1, 1, 10], "symlog", ":"),
    ],
)
def test_the_picture_of_a_spread_suits_its_horizons(stars, horizons, scale, line):
    (axes,) = fixmax.plot_spread(fixmax.spread(stars, ["A"], 1, horizons)).axes
    assert (axes.get_xscale(), axes.lines[0].get_linestyle()) == (scale, line)
    assert list(axes.lines[0].get_ydata()) == pytest.approx([share_from("A", horizon) for horizon in horizons])
    assert axes.child_axes[0].get_ylabel() == "nodes, of 12"


def test_a_table_that_is_not_one_spread_is_not_drawn(stars):
    table = fixmax.spread(stars, ["A"], 1, 1)
    with pytest.raises(fixmax.InputError, match="horizon twice"):
        fixmax.plot_spread(pd.concat([table, table]))
    with pytest.raises(fixmax.InputError, match="that spread returns"):
        fixmax.plot_spread(table.drop(columns="share"))


def test_the_command_draws_the_whole_course_to_one_horizon(command, file, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("fixmax.reporting.style.save", lambda figure, _: figures.append(figure))
    command("spread", file, "--seeds", "A", "-r", 1, "--horizon", 4, "--plot", tmp_path / "spread.png")
    curve, points = figures[0].axes[0].lines
    times = curve.get_xdata()
    assert (times[0], times[-1], len(times) > 20, list(points.get_xdata())) == (0, 4, True, [4])
    assert list(curve.get_ydata()) == pytest.approx([share_from("A", time) for time in times])


@given(st.lists(st.floats(1e-6, 1e6) | st.just(0.0), min_size=1, max_size=6))
def test_a_curve_spans_the_horizons_that_were_asked_for(asked):
    between = picture.horizons_for_a_curve(pd.Series(asked))
    assert (between[0] <= min(asked), between[-1]) == (True, max(asked))


@pytest.mark.parametrize(
    ("share", "nodes"),
    [
        (Share(0.2, 0.19, 0.21, "dual"), "about 2,000 (1,900 to 2,100)"),
        (Share(0.5, 0.0, 1.0, "dual"), "0 to 10,000"),
        (Share(1e-4, 1e-4, 1e-4, "exact"), "1"),
    ],
)
def test_a_number_of_nodes_is_no_surer_than_its_share(share, nodes):
    assert share_line(share, 1, 10_000).endswith(f", or {nodes} of 10,000 nodes")
