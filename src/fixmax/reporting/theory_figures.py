"""The figures of the theory stage. Each is drawn from the table of the same name."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fixmax.reporting.style import COLOURS, MARKERS, PAGE_WIDTH, letter_panels, print_style, save
from fixmax.theory.two_stars_graph import EDGES, POSITIONS, SEED_SETS

# The times at r and at 1/r nearly coincide, so one series shows through the other.
_TIME_LOOKS: tuple[dict[str, Any], ...] = (
    {"color": COLOURS[0], "marker": "o", "ms": 7, "mfc": "none", "mew": 0.9, "lw": 1.4},
    {"color": COLOURS[1], "marker": "s", "ms": 2.8, "lw": 1.4, "ls": (0, (2, 2))},
)
_SLOPE = "$c(G,S)$: the slope of the\nfixation probability at $r$ = 1"
_SAMPLED = "estimated by simulation (95% interval)"


def draw_theory(name: str, table: pd.DataFrame, paths: Iterable[str | Path]) -> None:
    with print_style():
        figure = Figure(figsize=(PAGE_WIDTH, 2.9), layout="constrained")
        _DRAWERS[name](figure, table)
        save(figure, paths)


def _two_stars(figure: Figure, table: pd.DataFrame) -> None:
    grid = figure.add_gridspec(len(SEED_SETS), 2, width_ratios=[1, 2.2])
    axes = figure.add_subplot(grid[:, 1])
    for row, (name, seeds) in enumerate(SEED_SETS.items()):
        curve = table[table["seeds"] == name]
        axes.plot(curve["r"], curve["fp"], color=COLOURS[row], marker=MARKERS[row], markevery=10, ms=4, lw=1.1)
        _draw_seeded_graph(figure.add_subplot(grid[row, 0]), name, seeds, row)
    best = table.loc[table.groupby("r")["fp"].idxmax()]
    for r in best["r"][best["seeds"] != best["seeds"].shift()].iloc[1:]:
        axes.axvline(r, color="0.4", lw=0.7, ls=":")
        axes.annotate(
            "the optimum\nchanges",
            (r, 0.03),
            xytext=(4, 0),
            textcoords="offset points",
            fontsize=7,
            color="0.3",
        )
    axes.set(xscale="log", xlabel="bias $r$", ylabel="exact fixation probability", ylim=(-0.02, 1.02))
    axes.set_title("Two stars joined through a middle node (a reconstruction)")
    first_drawing = figure.axes[1]
    first_drawing.set_title("The seed sets")
    letter_panels([first_drawing, axes])


def _draw_seeded_graph(axes: Axes, name: str, seeds: tuple[str, str], look: int) -> None:
    for edge in EDGES:
        axes.plot(*zip(*(POSITIONS[node] for node in edge), strict=True), color="0.5", lw=0.8)
    for node, (x, y) in POSITIONS.items():
        if node in seeds:
            axes.plot(x, y, marker=MARKERS[look], color=COLOURS[look], ms=7)
        else:
            axes.plot(x, y, marker="o", mfc="white", mec="0.5", mew=0.8, ms=5)
    axes.text(2.6, 0, name, va="center")
    axes.set(xlim=(-2.3, 6.5), ylim=(-1.1, 1.1))
    axes.set_axis_off()


def _absorption_times(figure: Figure, table: pd.DataFrame) -> None:
    families = table.groupby("family", sort=False)
    for axes, (family, rows) in zip(figure.subplots(1, len(families), sharey=True), families, strict=True):
        for look, (r, curve) in zip(_TIME_LOOKS, rows.groupby("r"), strict=True):
            errors = [curve["steps"] - curve["low"], curve["high"] - curve["steps"]]
            axes.errorbar(curve["n"], curve["steps"], errors, label=f"simulated, $r$ = {r:.3g}", **look)
        axes.plot(curve["n"], curve["bound"], color="black", ls="--", lw=1, label="Theorem 1's bound")
        axes.set(xscale="log", yscale="log", title=family, xlabel="nodes $n$")
        axes.set_xticks(curve["n"], curve["n"].astype(str))
        axes.minorticks_off()
    figure.axes[0].set_ylabel("mean steps to absorption\n(95% interval)")
    letter_panels(figure.axes)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)


def _weak_selection(figure: Figure, table: pd.DataFrame) -> None:
    small, large = figure.subplots(1, 2)
    solved, sampled = table.dropna(subset="derivative"), table.dropna(subset="dual")
    small.plot(
        solved["closed_form"],
        solved["eta_system"],
        "o",
        mfc="none",
        mec=COLOURS[0],
        mew=0.6,
        ms=6,
        label="from Lemma 2's linear system",
    )
    small.plot(
        solved["closed_form"],
        solved["derivative"],
        "+",
        color=COLOURS[5],
        mew=0.7,
        ms=4,
        label="derivative of the exact probability",
    )
    errors = [sampled["dual"] - sampled["dual_low"], sampled["dual_high"] - sampled["dual"]]
    large.errorbar(
        sampled["closed_form"],
        sampled["dual"],
        errors,
        fmt="s",
        color=COLOURS[2],
        ms=3,
        capsize=3,
        label=_SAMPLED,
    )
    small.set_title(f"Every seed set of {solved['graph'].nunique()} small regular graphs")
    small.set_ylabel(_SLOPE)
    kind, _, nodes = sampled["graph"].iloc[0].rpartition(" ")
    large.set_title(f"A {kind} graph of {nodes} nodes")
    for axes in small, large:
        axes.axline((0, 0), slope=1, color="0.5", lw=0.7, zorder=1)
        axes.set_xlabel(r"Lemma 3: $c(G,S) = k(n-k)/2n - a(S)/2dn$")
        axes.legend(frameon=False, loc="upper left")
    letter_panels([small, large])


def _slope(figure: Figure, table: pd.DataFrame) -> None:
    networks = table.groupby("network", sort=False)
    for axes, (name, rows) in zip(figure.subplots(1, len(networks), squeeze=False)[0], networks, strict=True):
        axes.plot(rows["k"], rows["predicted"], color=COLOURS[0], lw=1.1, label="computed from a linear system")
        errors = [rows["sampled"] - rows["low"], rows["high"] - rows["sampled"]]
        look = {"fmt": "s", "color": COLOURS[5], "ms": 3, "capsize": 3, "label": _SAMPLED}
        axes.errorbar(rows["k"], rows["sampled"], errors, **look)
        axes.set(xscale="log", xlabel="seeds $k$", title=name, ylim=(0, None))
        axes.set_xticks(rows["k"], rows["k"].astype(str))
        axes.minorticks_off()
    figure.axes[0].set_ylabel(_SLOPE)
    if len(networks) > 1:
        letter_panels(figure.axes)
    figure.axes[0].legend(frameon=False, loc="lower center")


def _vertex_cover_limit(figure: Figure, table: pd.DataFrame) -> None:
    axes = figure.subplots()
    approach, (limit,) = table[table["r"] > 0], table.loc[table["r"] == 0, "least_on_a_cover"]
    axes.plot(
        approach["r"],
        approach["least_on_a_cover"],
        color=COLOURS[0],
        marker=MARKERS[0],
        label="smallest fp of a vertex cover",
    )
    axes.axhline(limit, color=COLOURS[0], ls="--", lw=0.8, label=f"its limit at $r$ = 0: {limit:.3g}")
    axes.plot(
        approach["r"],
        approach["most_on_another_set"],
        color=COLOURS[5],
        marker=MARKERS[1],
        label="largest fp of any other set (limit 0)",
    )
    axes.set(xscale="log", yscale="log", xlabel="bias $r$", ylabel="exact fixation probability")
    axes.set_title("Every seed set of the small connected undirected graphs")
    axes.legend(frameon=False, loc="lower right")


_DRAWERS: dict[str, Callable[[Figure, pd.DataFrame], None]] = {
    "two_stars": _two_stars,
    "absorption_times": _absorption_times,
    "weak_selection": _weak_selection,
    "slope": _slope,
    "vertex_cover_limit": _vertex_cover_limit,
}
