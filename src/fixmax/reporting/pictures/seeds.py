"""A choice of seeds, on the graph and as a curve."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fixmax.api import arguments
from fixmax.api.horizons import network_for, objective_for, optional_horizon
from fixmax.api.options import ForDrawing, takes
from fixmax.api.results import Selection
from fixmax.errors import InputError
from fixmax.fixation.model.rule_names import PAPER_RULE
from fixmax.fixation.shared.intervals import Estimate
from fixmax.names import RED
from fixmax.reporting import graph_drawing as drawing
from fixmax.reporting.pictures.parts import LOG_RANGE, VAGUE, add_axis_of_nodes, map_and_plot, setting
from fixmax.reporting.style import draw_ranges, print_style
from fixmax.reporting.wording import bound_line, value_name

_MOST_SIZES = 12  # points on the curve of fp against the number of seeds
_PICTURE_TOLERANCE = 0.01  # about the thickness of a marker


@takes(ForDrawing, rule=None)
def plot_seeds(
    graph: Any,
    seeds: Selection | Iterable[Hashable],
    r: float,
    *,
    horizon: float | None = None,
    **options: Unpack[ForDrawing],
) -> Figure:
    """Draw the graph with the seeds numbered, beside the fixation probability as they are added in turn.

    With a horizon, the curve is the mutants' expected share of the nodes at that time. A graph of over 2,000 nodes
    gets the curve alone.

    Parameters
    ----------
    graph : Network, path or graph object
        Anything that :func:`load` takes.
    seeds : Selection or collection of labels
        With a :class:`Selection`, the curve ends at its estimate, beneath its upper bound, and given nodes are marked
        apart. The other points are sampled anew, to 0.01.
    r, horizon, rule, node_bias, fitness
        Those for which the seeds were chosen. The horizon and the rule are by default the selection's own.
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
    horizon = _horizon_of(answer, optional_horizon(horizon))
    options["rule"] = options["rule"] or (answer.rule if answer else PAPER_RULE)
    process = arguments.process(network_for(graph, horizon), r, **options)
    if answer and (answer.rule != process.rule.name or answer._bias_name not in (None, process.bias_name)):
        raise InputError(
            "The selection was made under another r, node_bias, fitness or rule. Give the same, or pass its .seeds "
            "to see how they do under these."
        )
    objective = objective_for(process, horizon)
    if answer and answer._objective:
        process = process.under(answer._influences)
        objective = answer._objective
    nodes = arguments.seeds_in_order(process.network, labels)
    if not len(nodes):
        raise InputError("Give at least one seed to draw.")
    may_be_small = process.sides.favours_residents or horizon is not None
    rtol = None if may_be_small else math.inf
    effort = arguments.effort(_PICTURE_TOLERANCE, rtol, **options, aim=arguments.aim_for(horizon))
    given = len(answer.given) if answer else 0
    sizes = np.unique(np.linspace(max(1, given), len(nodes), _MOST_SIZES).round().astype(int))
    sets = [nodes[:size] for size in (sizes[:-1] if answer else sizes)]
    found = objective.score(process, sets, "auto", effort.child("picture")) if sets else []
    if answer:
        found = [*(_at_most(part, answer.estimate) for part in found), answer.estimate]
    fp, low, high = np.array([(each.value, each.low, each.high) for each in found]).T
    with print_style():
        figure, map_axes, axes = map_and_plot(process.network)
        if map_axes:
            drawing.mark_seeds(map_axes, process.network, drawing.draw_edges(map_axes, process.network), nodes, given)
            map_axes.set_title(
                f"{len(nodes):,} seed{'s' * (len(nodes) > 1)} among {process.n:,} nodes"
                + f", {given} given (squares)" * (given > 0)
            )
        if answer:
            _draw_answer(figure, axes, answer, len(nodes))
        _draw_with_bounds(
            axes,
            sizes,
            fp,
            low,
            high,
            logarithmic=process.sides.favours_residents and high.max() > LOG_RANGE * high.min(),
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        value = "fixation probability" if horizon is None else value_name(horizon)
        axes.set(xlabel="seeds, in the order listed", ylabel=f"{value} (95% interval)", title=setting(process))
        if horizon is not None:
            add_axis_of_nodes(axes, process.n)
    return figure


def _horizon_of(answer: Selection | None, asked: float | None) -> float | None:
    """Give the horizon to draw for. A selection brings its own, and is refused with any other."""
    if answer is None:
        return asked
    if asked is not None and asked != answer.horizon:
        raise InputError(
            "The selection was not made for this horizon. Leave it out, or pass the selection's .seeds to see how "
            "they do by then."
        )
    return answer.horizon


def _at_most(part: Estimate, whole: Estimate) -> Estimate:
    """Fewer seeds never do better, so an excess within the intervals is only the noise of the rougher sample."""
    if part.low > whole.high:
        return part
    if part.is_unknown:
        return part.capped(whole.high)
    value = min(part.value, whole.high if whole.is_unknown else whole.value)
    return replace(part, value=value, low=min(part.low, value), high=min(part.high, whole.high))


def _draw_answer(figure: Figure, axes: Axes, answer: Selection, size: int) -> None:
    """In the words that ``fixmax select`` prints."""
    found = answer.estimate
    height = found.value if found.high <= VAGUE * found.low or found.is_unknown else found.high
    marks, words = axes.plot(size, height, "o", mfc="none", mec="black", mew=0.7, ms=7, zorder=3), [str(found)]
    if answer.upper_bound is not None:
        marks.append(axes.axhline(answer.upper_bound, color="black", ls="--", lw=0.7))
        axes.update_datalim([(size, answer.upper_bound)])
        words.append(bound_line(answer))
    figure.legend(marks, words, loc="outside lower right", frameon=False)


def _draw_with_bounds(
    axes: Axes, x: np.ndarray, fp: np.ndarray, low: np.ndarray, high: np.ndarray, logarithmic: bool
) -> None:
    unseen = np.isnan(fp)
    known = (high <= VAGUE * low) & ~unseen
    bounded = ~(known | unseen)
    axes.errorbar(x[known], fp[known], [(fp - low)[known], (high - fp)[known]], color=RED, marker="o", ms=3, lw=1)
    if unseen.any():
        draw_ranges(axes, x[unseen], low[unseen], high[unseen], RED)
    if bounded.any():
        axes.plot(x[bounded], high[bounded], "v", mfc="none", mec=RED, ms=4, label="an upper bound")
        axes.legend(frameon=False)
    if logarithmic:
        axes.set_yscale("log")
    else:
        axes.set_ylim(bottom=0)
