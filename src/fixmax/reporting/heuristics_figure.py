"""The paper's Figure 3: fp against r for each strategy, with the gaps to greedy beneath.

A table with ``share`` and ``horizon`` in place of ``fp`` is drawn likewise, on axes that suit small values.
"""

import math
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fixmax.reporting.fonts import fit_fonts
from fixmax.reporting.gaps import gaps_to_greedy, greedy_beside
from fixmax.reporting.looks import with_looks
from fixmax.reporting.style import PAGE_WIDTH, draw_ranges, letter_panels, literal, open_up_near_one, print_style, save
from fixmax.reporting.tables import value_column

_ONLY_A_BOUND = 1e4  # times between an interval's ends
_LINEAR_GAP = 0.02  # the axis of the gaps turns logarithmic about here
_LABELS = {"strength": "strength (the paper's temperature)", "pagerank": "PageRank"}


def draw_heuristics(
    table: pd.DataFrame,
    titles: Mapping[str, str],
    paths: Iterable[str | Path],
    note: str = "",
    *,
    spent: Mapping[str, float] | None = None,
) -> None:
    """``table`` is like fixation.csv. ``titles`` names the networks to draw, in order.

    ``spent`` gives the most to spend for each network with costs, where k differs from row to row.
    """
    table = with_looks(table)
    strategies = table["strategy"].unique().tolist()
    columns = min(4, len(titles))
    per_network = 2 if "greedy" in strategies and len(strategies) > 1 else 1
    bands = math.ceil(len(titles) / columns)
    has_shares = "share" in table
    logarithmic = not has_shares and table["r"].min() < 1 and table["r"].max() <= 1
    with print_style():
        width = PAGE_WIDTH if columns > 1 else 0.7 * PAGE_WIDTH
        figure = Figure(figsize=(width, bands * (0.8 + 1.7 * per_network) + 0.8), layout="constrained")
        grid = figure.subplots(
            bands * per_network,
            columns,
            squeeze=False,
            sharey=False if logarithmic or has_shares else "row",
            height_ratios=[3, 2][:per_network] * bands,
        )
        for place in range(bands * columns):
            band, column = divmod(place, columns)
            axes = grid[band * per_network : (band + 1) * per_network, column]
            if place >= len(titles):
                for unused in axes:
                    unused.remove()
                continue
            name = list(titles)[place]
            rows = table[table["network"] == name]
            budget = f"budget {spent[name]:,.10g}" if spent and name in spent else f"$k$ = {rows['k'].iloc[0]:,}"
            axes[0].set_title(f"{literal(titles[name])}\n$n$ = {rows['n'].iloc[0]:,}, {budget}")
            _draw_network(
                axes,
                rows,
                first=column == 0,
                most_ticks=min(24 // columns, 16),
                logarithmic=logarithmic,
            )
        scales = _scales_in_words(table, has_gaps=per_network > 1 and not logarithmic and not has_shares)
        annotate(figure, table, f"{scales} {note}", has_bounds=logarithmic and not is_known(table).all())
        save(figure, paths)


def annotate(figure: Figure, table: pd.DataFrame, note: str, has_bounds: bool) -> None:
    """Add the panels' letters, the legend above them and the footer beneath."""
    if len(figure.axes) > 1:
        letter_panels(figure.axes)
    width = figure.get_figwidth()
    looks = dict(zip(table["strategy"], table["look"], strict=True))
    handles = [Line2D([], [], label=literal(_LABELS.get(name, name)), **look) for name, look in looks.items()]
    legend = figure.legend(
        handles=handles,
        loc="outside upper center",
        ncols=4 if width >= PAGE_WIDTH else 3,
        frameon=False,
        columnspacing=1.2,
    )
    bounds = " A hollow triangle is a bound, and points to the value." if has_bounds else ""
    if table[value_column(table)].isna().any():
        bounds += " A bar with no marker is the range of a value that is not known."
    caption = f"Bands are 95% intervals.{bounds} {note.strip()}".strip()
    lines = map(literal, textwrap.wrap(caption, round(18 * width)))
    footer = figure.supxlabel("\n".join(lines), fontsize=7, color="0.25")
    fit_fonts([footer, *legend.get_texts(), *(panel.title for panel in figure.axes)])


def _scales_in_words(table: pd.DataFrame, has_gaps: bool) -> str:
    sentences = []
    if table["r"].nunique() > 1:
        sentences.append("The axis of r is stretched near 1: linear next to it, and logarithmic in |ln r| further out.")
    if has_gaps:
        sentences.append(f"The axis of the gap is linear up to about {_LINEAR_GAP}, and logarithmic above.")
    if "share" in table and table["network"].nunique() > 1:
        sentences.append("Each panel has its own vertical scale.")
    return " ".join(sentences)


def _draw_network(axes: np.ndarray, rows: pd.DataFrame, first: bool, most_ticks: int, logarithmic: bool) -> None:
    if "share" in rows:
        labels = _draw_shares(axes, rows)
    elif logarithmic:
        labels = _draw_on_log_axes(axes, rows)
    else:
        labels = _draw_on_linear_axes(axes, rows)
    for panel, label in zip(axes, labels, strict=False):
        panel.set_ylabel(label if first else "")
    for panel in axes:
        open_up_near_one(panel, np.unique(rows["r"]), most_ticks)
        panel.set_xlabel("bias $r$ (stretched)" if panel is axes[-1] else "")
        panel.tick_params(labelbottom=panel is axes[-1])


def _draw_on_linear_axes(axes: np.ndarray, rows: pd.DataFrame) -> tuple[str, str]:
    draw_curves(axes[0], rows, "r")
    axes[0].set_ylim(-0.02, 1.03)
    if len(axes) > 1:
        gaps = gaps_to_greedy(rows)
        draw_curves(axes[1], gaps[rows["strategy"] != "greedy"], "r")
        axes[1].axhline(0, color="black", lw=0.7, zorder=1)
        # Gaps run from a thousandth to nearly one.
        there_and_back = (lambda y: np.arcsinh(y / _LINEAR_GAP), lambda y: _LINEAR_GAP * np.sinh(y))
        axes[1].set_yscale("function", functions=there_and_back)
        axes[1].set_yticks([0, 0.02, 0.05, 0.1, 0.2, 0.5, 1], ["0", "0.02", "0.05", "0.1", "0.2", "0.5", "1"])
        axes[1].set_ylim(min(-0.008, 1.2 * gaps["low"].min(), axes[1].dataLim.y0), 1)
    return "fixation probability", "gap to greedy\n(stretched)"


def _draw_on_log_axes(axes: np.ndarray, rows: pd.DataFrame) -> tuple[str, str]:
    draw_log_curves(axes[0], rows, "r")
    if len(axes) > 1:
        known = rows[is_known(rows)]
        greedy = greedy_beside(rows).loc[known.index]
        ends = {"fp": "fp", "low": "high", "high": "low"}
        shares = known.assign(**{end: known[end] / greedy[other] for end, other in ends.items()})
        draw_curves(axes[1], shares[(known["strategy"] != "greedy") & is_known(greedy)], "r")
        axes[1].axhline(1, color="black", lw=0.7, zorder=1)
        axes[1].set_yscale("log")
    return "fixation probability\n(log scale)", "share of greedy's\n(log scale)"


def _draw_shares(axes: np.ndarray, rows: pd.DataFrame) -> tuple[str, str]:
    """Draw the shares at the horizon. They can all be tiny, so they are compared with greedy's by their ratio."""
    draw_curves_from_zero(axes[0], rows, "r")
    if len(axes) > 1:
        greedy = greedy_beside(rows)
        ratios = rows.assign(
            share=rows["share"] / greedy["share"],
            low=rows["low"] / greedy["high"],
            high=rows["high"] / greedy["low"],
        )
        has_ratio = (rows["strategy"] != "greedy") & (greedy["low"] > 0)
        draw_curves(axes[1], ratios[has_ratio], "r")
        axes[1].axhline(1, color="black", lw=0.7, zorder=1)
        axes[1].set_ylim(-0.02, 1.05 * max([1, *ratios.loc[has_ratio, "high"]]))
    return value_label(rows), "ratio to greedy"


def value_label(rows: pd.DataFrame) -> str:
    """Name the table's values, for the vertical axis."""
    if "share" in rows:
        horizon = rows["horizon"].iloc[0]
        return "share of mutants\n" + (f"at time {horizon:,.10g}" if horizon < np.inf else "in the long run")
    return "fixation probability"


def draw_curves_from_zero(axes: Axes, rows: pd.DataFrame, against: str) -> None:
    """Draw the curves on a vertical axis that runs from zero to just above the highest of them."""
    draw_curves(axes, rows, against)
    highest = rows["high"].max() or 1.0
    axes.set_ylim(-0.02 * highest, 1.05 * highest)


def draw_log_curves(axes: Axes, rows: pd.DataFrame, against: str) -> None:
    """Below r = 1, fp spans many orders of magnitude. A value that is only bounded is a hollow triangle there."""
    draw_curves(axes, rows[is_known(rows)], against)
    for bound in rows[~is_known(rows)].itertuples():
        height = bound.low or bound.high
        marker = "^" if bound.low else "v"
        colour = bound.look["color"]
        axes.plot(getattr(bound, against), height, marker, mfc="none", mec=colour, mew=0.6, ms=4)
    axes.set_yscale("log")
    _tick_probabilities(axes)


def _tick_probabilities(axes: Axes) -> None:
    """At round powers of ten. Left alone, the margin above many decades gets a tick far above 1."""
    lowest, highest = np.log10(axes.get_ylim())
    powers = np.asarray(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]).tick_values(lowest, highest))
    shown = powers[(powers >= lowest) & (powers <= min(highest, 0)) & (powers % 1 == 0)]
    if len(shown) > 1:
        axes.set_yticks(10.0**shown)


def is_known(rows: pd.DataFrame) -> pd.Series:
    """False where the interval is too wide, on a log axis, to be more than a bound."""
    return rows["high"] < _ONLY_A_BOUND * rows["low"]


def draw_curves(axes: Axes, rows: pd.DataFrame, against: str) -> None:
    """Draw each strategy's fp or share with its band, against the column of that name."""
    value = value_column(rows)
    for _, curve in rows.sort_values(against, kind="stable").groupby("strategy", sort=False):
        look = curve["look"].iloc[0]
        is_seen = curve[value].notna()
        axes.fill_between(curve[against], curve["low"], curve["high"], is_seen, color=look["color"], alpha=0.25, lw=0)
        if not is_seen.all():
            places, low, high = curve.loc[~is_seen, [against, "low", "high"]].to_numpy(float).T
            draw_ranges(axes, places, low, high, look["color"])
        axes.plot(curve[against], curve[value], **look)
