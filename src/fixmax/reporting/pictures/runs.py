"""Some runs of the process, over time."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, Unpack

from matplotlib.figure import Figure

from fixmax.api import arguments
from fixmax.api.options import ForDrawing, takes
from fixmax.fixation.methods.forward.runs import EXTINCT, FIXED, UNFINISHED
from fixmax.fixation.methods.forward.traces import sample_traces
from fixmax.names import BLUE, DEFAULT_TOLERANCE, RED
from fixmax.reporting.pictures.parts import new_figure, setting
from fixmax.reporting.style import print_style

_OUTCOMES = {FIXED: ("fixed", RED), EXTINCT: ("died out", BLUE), UNFINISHED: ("cut short", "0.5")}


@takes(ForDrawing)
def plot_runs(graph: Any, seeds: Iterable[Hashable], r: float, **options: Unpack[ForDrawing]) -> Figure:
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
    node_bias, fitness
        See :func:`fixation_probability`.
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
    process = arguments.process(graph, r, **options)
    effort = arguments.effort(DEFAULT_TOLERANCE, None, **options)
    traces = sample_traces(process, arguments.seed_nodes(process.network, seeds), effort)
    with print_style():
        figure = new_figure(0.7)
        axes = figure.subplots()
        for outcome, courses in traces.shown.items():
            name, colour = _OUTCOMES[outcome]
            for index, (steps, shares) in enumerate(courses):
                label = f"{name}: {traces.runs.count(outcome):,} ({len(courses)} shown)" if index == 0 else None
                axes.plot(steps, shares, color=colour, lw=0.7, alpha=0.7, label=label, marker="o", ms=2, markevery=[-1])
        if axes.lines:
            figure.legend(loc="outside lower center", ncols=3, frameon=False)
        axes.set(xlabel="steps", ylabel="the mutants' share of the nodes", ylim=(-0.02, 1.02))
        axes.set_title(f"{len(traces.runs.steps):,} runs at {setting(process)}")
    return figure
