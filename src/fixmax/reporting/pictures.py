"""Pictures of the answers. Each function gives a matplotlib ``Figure``, which needs no display."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fixmax.api import arguments
from fixmax.api.results import Selection
from fixmax.errors import InputError
from fixmax.fixation.choice import estimate_sets
from fixmax.fixation.forward.runs import EXTINCT, FIXED, UNFINISHED
from fixmax.fixation.forward.traces import sample_traces
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.process import Process
from fixmax.fixation.rule_names import PAPER_RULE
from fixmax.io import load
from fixmax.names import BLUE, DEFAULT_TOLERANCE, ORANGE, RED
from fixmax.network import Network
from fixmax.reporting import graph_drawing as drawing
from fixmax.reporting.style import PAGE_WIDTH, TextFigure, open_up_near_one, print_style
from fixmax.reporting.wording import bound_line
from fixmax.runtime.streams import Rng

_HEIGHT = 3.3
_MOST_SIZES = 12  # points on the curve of fp against the number of seeds
_PICTURE_TOLERANCE = 0.01  # about the thickness of a marker
_VAGUE = 10  # an interval whose ends are this many times apart is drawn as a bound
_LOG_RANGE = 30  # values that span more than this factor get a logarithmic axis
_MOST_VECTOR_DOTS = 3000  # more are stored as an image, within a PDF or an SVG too
_MOST_ERROR_BARS = 1000
_OUTCOMES = {FIXED: ("fixed", RED), EXTINCT: ("died out", BLUE), UNFINISHED: ("cut short", "0.5")}
_VERDICTS = {"amplifies": ("^", RED), "suppresses": ("v", BLUE), "undecided": ("o", "white")}


def plot_seeds(
    graph: Any,
    seeds: Selection | Iterable[Hashable],
    r: float,
    *,
    rule: str | None = None,
    node_bias: Any = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Figure:
    """Draw the graph with the seeds numbered, beside the fixation probability as they are added in turn.

    A graph of over 2,000 nodes gets the curve alone.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    seeds : Selection or collection of labels
        With a :class:`Selection`, the curve ends at its estimate, beneath its upper bound, and given nodes are marked
        apart. The other points are sampled anew, to 0.01.
    r, rule, node_bias
        Those for which the seeds were chosen. The rule is by default the selection's own.
    rng, threads, max_seconds
        For the picture's own sampling. See :func:`fixation_probability`.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it. It needs no display.

    Raises
    ------
    InputError
        If there is no seed, or one is unknown.

    See Also
    --------
    select_seeds : Makes the selection.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> len(fixmax.plot_seeds(nx.path_graph(5), [1, 3], r=1.5).axes)
    2
    """
    answer, labels = (seeds, seeds.seeds) if isinstance(seeds, Selection) else (None, seeds)
    process = arguments.process(graph, r, rule or (answer.rule if answer else PAPER_RULE), node_bias)
    if answer and (answer.rule != process.rule.name or answer._bias_name not in (None, process.bias_name)):
        raise InputError(
            "The selection was made under another r, node_bias or rule. Give the same ones, or pass its .seeds "
            "to see how they do under these."
        )
    nodes = arguments.seeds_in_order(process.network, labels)
    if not len(nodes):
        raise InputError("Give at least one seed to draw.")
    effort = arguments.effort(
        _PICTURE_TOLERANCE, None if process.sides.exchanged else math.inf, rng, threads, max_seconds
    )
    given = len(answer.given) if answer else 0
    sizes = np.unique(np.linspace(max(1, given), len(nodes), _MOST_SIZES).round().astype(int))
    sets = [nodes[:size] for size in (sizes[:-1] if answer else sizes)]
    found = estimate_sets(process, sets, "auto", effort.child("picture")) if sets else []
    if answer:
        found = [*(_at_most(part, answer.estimate) for part in found), answer.estimate]
    fp, low, high = np.array([(each.value, each.low, each.high) for each in found]).T
    with print_style():
        figure, map_axes, axes = _panels(process.network)
        if map_axes:
            drawing.mark_seeds(map_axes, process.network, drawing.draw_edges(map_axes, process.network), nodes, given)
            map_axes.set_title(
                f"{len(nodes):,} seed{'s' * (len(nodes) > 1)} among {process.n:,} nodes"
                + f", {given} given (squares)" * (given > 0)
            )
        if answer:
            _draw_answer(figure, axes, answer, len(nodes))
        _draw_with_bounds(
            axes, sizes, fp, low, high, logarithmic=process.sides.exchanged and high.max() > _LOG_RANGE * high.min()
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(
            xlabel="seeds, in the order listed", ylabel="fixation probability (95% interval)", title=_setting(process)
        )
    return figure


def _at_most(part: Estimate, whole: Estimate) -> Estimate:
    """Fewer seeds never do better, so an excess within the intervals is only the noise of the rougher sample."""
    if part.low > whole.high:
        return part
    value = min(part.value, whole.value)
    return replace(part, value=value, low=min(part.low, value), high=min(part.high, whole.high))


def _draw_answer(figure: Figure, axes: Axes, answer: Selection, size: int) -> None:
    """In the words that ``fixmax select`` prints."""
    found = answer.estimate
    height = found.value if found.high <= _VAGUE * found.low else found.high
    marks, words = axes.plot(size, height, "o", mfc="none", mec="black", mew=0.7, ms=7, zorder=3), [str(found)]
    if answer.upper_bound is not None:
        marks.append(axes.axhline(answer.upper_bound, color="black", ls="--", lw=0.7))
        axes.update_datalim([(size, answer.upper_bound)])
        words.append(bound_line(answer))
    figure.legend(marks, words, loc="outside lower right", frameon=False)


def plot_nodes(graph: Any, table: pd.DataFrame) -> Figure:
    """Draw the graph coloured by each node's fixation probability, beside that probability against degree.

    A graph of over 2,000 nodes gets the second panel alone.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    table : pandas.DataFrame
        From :func:`node_probabilities`.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it. It needs no display.

    Raises
    ------
    InputError
        If the table lacks a column, or does not fit the graph.

    See Also
    --------
    node_probabilities : Makes the table.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> star = nx.star_graph(5)
    >>> figure = fixmax.plot_nodes(star, fixmax.node_probabilities(star, r=1.1))
    >>> figure.axes[0].get_title()
    'Each node as the only mutant'
    """
    network = load(graph)
    _require_columns(table, ("node", "fp", "low", "high"), "node_probabilities")
    nodes = arguments.seeds_in_order(network, list(table["node"]))
    if len(nodes) != len(table) or not len(nodes):
        raise InputError("The table must list some nodes, each of them once.")
    fp, low, high = table[["fp", "low", "high"]].to_numpy(float).T
    degrees = np.bincount(network.in_weights.indices, minlength=network.n)[nodes]
    known = high <= _VAGUE * low
    shown = np.where(known, fp, high)
    logarithmic = shown.max() > _LOG_RANGE * shown.min() > 0
    with print_style():
        figure, map_axes, axes = _panels(network)
        if map_axes:
            places, rising = drawing.draw_edges(map_axes, network), np.argsort(shown, kind="stable")
            norm = LogNorm(max(shown.min(), shown.max() / 1e4), shown.max()) if logarithmic else Normalize()
            look: dict[str, Any] = {
                "s": drawing.dot_area(network),
                "ec": "0.2",
                "lw": 0.2,
                "cmap": "viridis",
                "zorder": 2,
            }
            dots = map_axes.scatter(
                places[nodes[rising], 0], places[nodes[rising], 1], c=shown[rising], norm=norm, **look
            )
            figure.colorbar(dots, location="bottom", shrink=0.7, aspect=30, label="fixation probability")
            drawing.name_nodes(map_axes, network, places, nodes[rising[::-1]][:5])
            map_axes.set_title("Each node as the only mutant")
        few: dict[str, Any] = {
            "s": 12 if len(nodes) < _MOST_ERROR_BARS else 4,
            "rasterized": len(nodes) > _MOST_VECTOR_DOTS,
        }
        if len(nodes) < _MOST_ERROR_BARS:
            axes.vlines(degrees[known], low[known], high[known], color=BLUE, lw=0.6, alpha=0.5)
        axes.scatter(degrees[known], fp[known], color=BLUE, alpha=0.6, lw=0, **few)
        if not known.all():
            axes.scatter(degrees[~known], high[~known], marker="v", color=ORANGE, lw=0, label="an upper bound", **few)
            axes.legend(frameon=False, loc="lower right")
        axes.set(xlabel="out-degree" if network.directed else "degree", ylabel="fixation probability")
        axes.set(xscale="log" if degrees.max() > _LOG_RANGE * degrees.min() else "linear")
        axes.set(yscale="log" if logarithmic else "linear")
        if axes.get_xscale() == "linear":
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure


def plot_amplification(table: pd.DataFrame) -> Figure:
    """Draw the fixation probability over the complete graph's, against r and with its 95% band.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`amplification`. With several graphs, each gets its own markers.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it. It needs no display.

    Raises
    ------
    InputError
        If the table lacks a column, or no graph in it was judged.

    See Also
    --------
    amplification : Makes the table.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> table = fixmax.amplification(nx.star_graph(5), r=[0.9, 1.1, 1.5], rule="moran")
    >>> len(fixmax.plot_amplification(table).axes)  # a panel for each side of r = 1
    2
    """
    _require_columns(table, ("r", "fp", "low", "high", "complete", "verdict"), "amplification")
    table = table[table["verdict"] != "not judged"].sort_values("r")
    if not len(table):
        raise InputError("No graph in the table was judged, so there is nothing to draw.")
    with np.errstate(all="ignore"):
        table = table.assign(**{column: table[column] / table["complete"] for column in ("fp", "low", "high")})
    table = table.assign(drawn=np.isfinite(table["high"]) & (table["low"] > 0))
    # Below r = 1 the ratio can be astronomical, so each side has its own panel.
    sides = [rows for rows in (table[table["r"] < 1], table[table["r"] >= 1]) if rows["drawn"].any()] or [table]
    with print_style():
        figure = _figure(0.7 if len(sides) == 1 else 1)
        panels = figure.subplots(
            1, len(sides), squeeze=False, width_ratios=[1 + rows["r"].nunique() for rows in sides]
        )[0]
        for axes, rows in zip(panels, sides, strict=True):
            _draw_ratios(axes, rows)
        panels[0].set_ylabel("fp over the complete graph's (95% band)")
        said = [
            f"{table[key].iloc[0]} {noun}"
            for key, noun in (("rule", "updating"), ("placement", "placement"))
            if key in table
        ]
        figure.suptitle(", ".join(["One random mutant", *said]))
        if not table["drawn"].all():
            left_out = ", ".join(f"{r:g}" for r in table.loc[~table["drawn"], "r"].unique())
            figure.supxlabel(f"Not drawn, as a value is too small: $r$ = {left_out}", fontsize=7, color="0.25")
    return figure


def _draw_ratios(axes: Axes, table: pd.DataFrame) -> None:
    rows = table[table["drawn"]]
    axes.axhline(1, color="black", lw=0.7)
    if rows["r"].is_unique:  # or else there are many graphs, with a marker each
        axes.fill_between(rows["r"], rows["low"], rows["high"], color="0.5", alpha=0.3, lw=0)
        axes.plot(rows["r"], rows["fp"], color="0.3", lw=0.9)
    axes.vlines(rows["r"], rows["low"], rows["high"], color="0.3", lw=0.7)
    for verdict, points in rows.groupby("verdict"):
        marker, colour = _VERDICTS[str(verdict)]
        axes.plot(points["r"], points["fp"], marker, mfc=colour, mec="black", mew=0.4, ms=5, label=verdict)
    if len(rows):
        axes.legend(frameon=False)
        if max(1, rows["high"].max()) > _LOG_RANGE * min(1, rows["low"].min()):
            axes.set_yscale("log")
    open_up_near_one(axes, np.unique(table["r"]), 10)
    axes.set_xlabel("bias $r$")


def plot_runs(
    graph: Any,
    seeds: Iterable[Hashable],
    r: float,
    *,
    rule: str = PAPER_RULE,
    node_bias: Any = None,
    rng: Rng = 0,
    threads: int | None = None,
    max_seconds: float | None = None,
) -> Figure:
    """Draw the mutants' share of the nodes over time, for 15 simulated runs with each outcome.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    seeds : collection of labels
        The nodes on which the mutants start. A mapping to 0 and 1 means the nodes marked 1.
    r : float
        The bias: a mutant's fitness, where a resident's is 1.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    node_bias : mapping, Series, attribute name or path, optional
        A bias for each node. Those that are not listed have ``r``.
    rng, threads, max_seconds
        For the picture's own sampling. See :func:`fixation_probability`.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it, and its ``savefig`` writes it. It needs no display.

    Raises
    ------
    InputError
        If the graph cannot be used, a label is unknown, or an argument is out of range.

    See Also
    --------
    fixation_time : The mean length of such runs.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> fixmax.plot_runs(nx.cycle_graph(8), [0, 1], r=1.5).axes[0].get_xlabel()
    'steps'
    """
    process = arguments.process(graph, r, rule, node_bias)
    effort = arguments.effort(DEFAULT_TOLERANCE, None, rng, threads, max_seconds)
    traces = sample_traces(process, arguments.seed_nodes(process.network, seeds), effort)
    with print_style():
        figure = _figure(0.7)
        axes = figure.subplots()
        for outcome, courses in traces.shown.items():
            name, colour = _OUTCOMES[outcome]
            for index, (steps, shares) in enumerate(courses):
                label = f"{name}: {traces.runs.count(outcome):,} ({len(courses)} shown)" if index == 0 else None
                axes.plot(steps, shares, color=colour, lw=0.7, alpha=0.7, label=label, marker="o", ms=2, markevery=[-1])
        if axes.lines:
            figure.legend(loc="outside lower center", ncols=3, frameon=False)
        axes.set(xlabel="steps", ylabel="the mutants' share of the nodes", ylim=(-0.02, 1.02))
        axes.set_title(f"{len(traces.runs.steps):,} runs at {_setting(process)}")
    return figure


def _setting(process: Process) -> str:
    bias = f"{process.r.min():g} to {process.r.max():g}" if np.ndim(process.r) else f"{process.r:g}"
    return f"$r$ = {bias}, {process.rule.name}"


def _figure(width: float) -> Figure:
    return TextFigure(figsize=(width * PAGE_WIDTH, _HEIGHT), dpi=150, layout="constrained")


def _panels(network: Network) -> tuple[Figure, Axes | None, Axes]:
    if not drawing.can_be_drawn(network):
        figure = _figure(0.6)
        return figure, None, figure.subplots()
    figure = _figure(1)
    left, right = figure.subplots(1, 2, width_ratios=[1.25, 1])
    return figure, left, right


def _draw_with_bounds(
    axes: Axes, x: np.ndarray, fp: np.ndarray, low: np.ndarray, high: np.ndarray, logarithmic: bool
) -> None:
    known = high <= _VAGUE * low
    axes.errorbar(x[known], fp[known], [(fp - low)[known], (high - fp)[known]], color=RED, marker="o", ms=3, lw=1)
    if not known.all():
        axes.plot(x[~known], high[~known], "v", mfc="none", mec=RED, ms=4, label="an upper bound")
        axes.legend(frameon=False)
    if logarithmic:
        axes.set_yscale("log")
    else:
        axes.set_ylim(bottom=0)


def _require_columns(table: Any, columns: tuple[str, ...], maker: str) -> None:
    if not isinstance(table, pd.DataFrame) or not len(table) or not set(columns) <= set(table.columns):
        raise InputError(f"Give the table that {maker} returns, with the columns {', '.join(columns)}.")
