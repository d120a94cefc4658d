"""What the figures of the reproduction say, and that no curve hides another."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from fixmax.names import COMPARED_BY_DEFAULT, DEFAULT_BIASES
from fixmax.reporting import budgets_figure, heuristics_figure, sensitivity_figure, theory_figures
from fixmax.reporting.style import letter_panels, open_up_near_one
from fixmax.selection.strategies import STRATEGIES

CAPTIONS = Path(__file__).resolve().parents[2] / "workflow/report"
INSIDE_WORDS = ("suite", "dual", "named regular", "engine")
INTERVAL = {"low": 0.9, "high": 1.1}
THEORY_ROWS = {
    "absorption_times": [
        {"family": family, "n": n, "r": r, "steps": 1, "bound": 9, **INTERVAL}
        for family, n, r in product(["cycle", "star"], [8, 16], [1 / 1.1, 1.1])
    ],
    "weak_selection": [
        {"graph": "cycle 4", "closed_form": 1, "eta_system": 1, "derivative": 1},
        {"graph": "random 3-regular 60", "closed_form": 1, "dual": 1, "dual_low": 0.9, "dual_high": 1.1},
    ],
    "slope": [{"network": name, "k": 2, "predicted": 1, "sampled": 1, **INTERVAL} for name in "xy"],
    "vertex_cover_limit": [{"r": r, "least_on_a_cover": 0.1, "most_on_another_set": r} for r in (1, 0.1, 0)],
    "two_stars": [{"seeds": name, "r": r, "fp": 0.5} for name, r in product(theory_figures.SEED_SETS, [1, 2])],
}


@pytest.fixture
def drawn(monkeypatch):
    """The figures that would have been saved."""
    figures = []
    for module in budgets_figure, heuristics_figure, sensitivity_figure, theory_figures:
        monkeypatch.setattr(module, "save", lambda figure, _: figures.append(figure))
    return figures


def scores(networks="x", biases=(1, 2), strategies=("pagerank", "greedy"), budgets=(1,)):
    table = pd.DataFrame(product(networks, biases, strategies, budgets), columns=["network", "r", "strategy", "budget"])
    fp = table["budget"] / 10
    return table.assign(n=9, k=1, fp=fp, low=0.9 * fp, high=1.1 * fp)


def named(networks):
    return {name: name.upper() for name in networks}


def titles(figure):
    return [panel.get_title() for panel in figure.axes]


def footer(figure):
    return figure.get_supxlabel().replace("\n", " ")


@pytest.mark.parametrize("biases", [DEFAULT_BIASES, (0.5, 0.9, 1), (0.5, 1, 1e6), (1, 2), (1.1,)])
@pytest.mark.parametrize("most_ticks", [6, 16])
def test_both_ends_of_the_biases_are_ticked_once(biases, most_ticks):
    axes = Figure().subplots()
    open_up_near_one(axes, np.array(biases), most_ticks)
    ticks = axes.get_xticks()
    assert ticks[0] == biases[0]
    assert ticks[-1] == biases[-1]
    assert len(set(ticks)) == len(ticks) <= most_ticks + 1


def test_letters_go_on_after_z():
    figure = Figure()
    letter_panels(figure.subplots(28))
    assert titles(figure)[-3:] == ["(z)", "(aa)", "(ab)"]


def test_a_panel_has_its_letter_and_with_costs_its_budget(drawn):
    heuristics_figure.draw_heuristics(scores("xy"), named("xy"), [], spent={"y": 1.5})
    assert titles(drawn[0]) == ["(a) X\n$n$ = 9, $k$ = 1", "(b) Y\n$n$ = 9, budget 1.5", "(c)", "(d)"]


def test_figure_3_states_its_scales(drawn):
    heuristics_figure.draw_heuristics(scores(), named("x"), [], "A note.")
    heuristics_figure.draw_heuristics(scores(biases=[0.5, 1]), named("x"), [])
    assert "axis of r is stretched" in footer(drawn[0])
    assert footer(drawn[0]).endswith("linear up to about 0.02, and logarithmic above. A note.")
    assert "gap" not in footer(drawn[1])
    assert all("log scale" in panel.get_ylabel() for panel in drawn[1].axes)


def test_greedy_lies_beneath_pagerank_and_shows_around_it(drawn):
    heuristics_figure.draw_heuristics(scores(), named("x"), [])
    lines = {line.get_color(): line for line in drawn[0].axes[0].lines}
    greedy = lines[STRATEGIES["greedy"].colour]
    pagerank = lines[STRATEGIES["pagerank"].colour]
    assert greedy.get_zorder() < pagerank.get_zorder()
    assert greedy.get_linewidth() > pagerank.get_linewidth()


@pytest.mark.parametrize("networks", ["x", "wxyz"])
def test_a_legend_of_eight_fits_and_explains_strength(drawn, monkeypatch, networks):
    monkeypatch.setitem(STRATEGIES, "strength", STRATEGIES["temperature"])
    heuristics_figure.draw_heuristics(
        scores(networks, strategies=["strength", "temperature", *COMPARED_BY_DEFAULT[2:], "degree"]),
        named(networks),
        [],
    )
    (legend,) = drawn[0].legends
    assert len(legend.get_texts()) == 8
    assert legend.get_texts()[0].get_text() == "strength (the paper's temperature)"
    assert legend.get_window_extent().width < drawn[0].bbox.width


@pytest.mark.parametrize(
    ("name", "letters"),
    [("absorption_times", 2), ("weak_selection", 2), ("slope", 2), ("two_stars", 2), ("vertex_cover_limit", 0)],
)
def test_a_theory_figure_has_letters_and_no_inside_words(drawn, name, letters):
    theory_figures.draw_theory(name, pd.DataFrame(THEORY_ROWS[name]), [])
    starts = sorted(title[:3] for title in titles(drawn[0]) if title.startswith("("))
    assert starts == ["(a)", "(b)"][:letters]
    texts = [artist.get_text() for artist in drawn[0].findobj(lambda artist: hasattr(artist, "get_text"))]
    words = " ".join([*texts, (CAPTIONS / f"{name}.rst").read_text("utf-8")])
    assert [word for word in INSIDE_WORDS if word in words] == []


def test_weak_selection_names_the_slope_as_the_paper_does(drawn):
    theory_figures.draw_theory("weak_selection", pd.DataFrame(THEORY_ROWS["weak_selection"]), [])
    assert "c(G,S)" in drawn[0].axes[0].get_ylabel()
    assert all("c(G,S)" in panel.get_xlabel() for panel in drawn[0].axes)


def test_equal_absorption_times_both_show(drawn):
    theory_figures.draw_theory("absorption_times", pd.DataFrame(THEORY_ROWS["absorption_times"]), [])
    series = [container.lines[0] for container in drawn[0].axes[0].containers]
    assert series[0].get_markersize() > 2 * series[1].get_markersize()
    assert [line.get_linestyle() for line in series] == ["-", "--"]


def test_budgets_get_a_panel_for_each_network_and_bias(drawn):
    table = scores("xyz", biases=[1.5, 0.5], budgets=[4, 1, 2])
    budgets_figure.draw_budgets(table, named("yx"), [], "A note.", with_costs=["x"])
    panels = drawn[0].axes
    assert titles(drawn[0]) == ["(a) Y\n$r$ = 0.5", "(b) Y\n$r$ = 1.5", "(c) X\n$r$ = 0.5", "(d) X\n$r$ = 1.5"]
    assert [panel.get_xlabel() for panel in panels] == ["seeds $k$", "seeds $k$", "budget", "budget"]
    assert [panel.get_yscale() for panel in panels] == ["log", "linear", "log", "linear"]
    assert [line.get_xydata().tolist() for line in panels[1].lines] == [[[1, 0.1], [2, 0.2], [4, 0.4]]] * 2
    assert len(panels[1].collections) == 2
    assert footer(drawn[0]).endswith("A note.")


@pytest.mark.parametrize(
    ("networks", "biases", "shape"), [("x", 1, (1, 1)), ("x", 3, (1, 3)), ("wxyz", 1, (1, 4)), ("wxyz", 10, (8, 5))]
)
def test_the_panels_of_budgets_fill_their_grid(drawn, networks, biases, shape):
    budgets_figure.draw_budgets(scores(networks, DEFAULT_BIASES[:biases], budgets=[1, 2]), named(networks), [])
    assert drawn[0].axes[0].get_gridspec().get_geometry() == shape
    assert len(drawn[0].axes) == len(networks) * biases


def test_a_bound_is_drawn_at_its_budget(drawn):
    table = scores(biases=[0.5], strategies=["greedy"], budgets=[1, 2, 3])
    table.loc[table["budget"] == 2, "low"] = 0
    budgets_figure.draw_budgets(table, named("x"), [])
    bound = drawn[0].axes[0].lines[-1]
    assert bound.get_marker() == "v"
    assert list(bound.get_xdata()) == [2]
    assert "hollow triangle" in footer(drawn[0])


def verdicts(*words):
    claims = [f"claim {index}" for index in range(len(words))]
    return pd.DataFrame({"claim": claims, "verdict": words}).assign(
        convention="outgoing", edges="stored", weights="weighted"
    )


def cells(panel):
    return [text.get_text().replace("-\n", "").replace("\n", " ") for text in panel.texts]


def test_the_papers_formula_is_the_upper_panel_of_sensitivity(drawn):
    table = verdicts("holds", "undecided").assign(with_temperature=["fails", "not run"])
    sensitivity_figure.draw_sensitivity(table, [])
    assert [cells(panel) for panel in drawn[0].axes] == [["holds", "undecided"], ["fails", "not run"]]
    assert titles(drawn[0])[0].startswith("(a) Temperature as the paper's formula")
    assert titles(drawn[0])[1].startswith("(b)")


def test_small_shares_fill_their_axes(drawn):
    table = scores(biases=(0.9, 1), budgets=(1, 2)).rename(columns={"fp": "share"}).assign(horizon=10.0)
    table[["share", "low", "high"]] /= 1000
    table.loc[table["strategy"] == "pagerank", ["share", "low", "high"]] /= 4
    heuristics_figure.draw_heuristics(table[table["budget"] == 2], named("x"), [])
    budgets_figure.draw_budgets(table, named("x"), [])
    shares, ratios = drawn[0].axes
    for panel in shares, drawn[1].axes[0]:
        assert panel.get_ylabel() == "share of mutants\nat time 10"
        assert panel.get_yscale() == "linear"
        assert 2e-4 < panel.get_ylim()[1] < 3e-4
    assert ratios.lines[0].get_ydata() == pytest.approx([0.25, 0.25])
