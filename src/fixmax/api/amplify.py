"""Does a graph amplify selection? One random mutant on it, against one on the complete graph."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fixmax.api import arguments
from fixmax.api.many_graphs import Row, table_of_all
from fixmax.api.options import ForOneMutant, takes
from fixmax.errors import InputError
from fixmax.fixation.methods import mass_bounds
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rule_names import rule_name
from fixmax.fixation.model.well_mixed import baseline_rule
from fixmax.fixation.questions import census
from fixmax.fixation.questions.probability import estimate_sets, for_scoring
from fixmax.fixation.shared.floats import ELIMINATION_ERROR
from fixmax.fixation.shared.intervals import LOG_COLUMNS, Estimate, log_columns
from fixmax.io.formats.graph6_batches import Batch
from fixmax.io.several import Graphs, one_or_several
from fixmax.names import AMPLIFY_BIASES, AMPLIFY_RELATIVE_TOLERANCE, PLACEMENTS
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ["r", "fp", "low", "high", "complete", "verdict", *LOG_COLUMNS, "rule", "placement", "reason"]
_SPARE_SHARE = 0.25  # of the spare events, for each bias above 1; below, a tiny value needs them all to be reached


@takes(ForOneMutant)
def amplification(
    graph: Any, r: float | Iterable[float] = AMPLIFY_BIASES, method: str = "auto", **options: Unpack[ForOneMutant]
) -> pd.DataFrame:
    """Does a graph amplify selection? One random mutant on it, beside one on the complete graph.

    A graph *amplifies* if the mutant does better on it for r > 1, or worse for r < 1. The answer depends on the rule.
    Demes are compared with one deme of the same total size.

    Parameters
    ----------
    graph : Network, path, graph object, or several graphs
        Anything that :func:`load` takes, a graph6, sparse6 or digraph6 file of many graphs, or a list of them.
    r : float or collection of floats
        The mutant's fitness, where a resident's is 1.
    method : str
        See :func:`fixation_probability`.
    rule : str
        The update rule: ``"death-birth"``, ``"birth-death"`` (the Moran process), ``"link"`` or ``"fitness-at-death"``.
    placement : str
        Where one random mutant arises: ``"uniform"``, or by ``"temperature"``, where nodes are replaced most often.
    tol, rtol, rng, threads, max_seconds
        See :func:`fixation_probability`. Here ``rtol`` aims at 0.02 by default, and the time limit is for the whole
        table.

    Returns
    -------
    pandas.DataFrame
        A row for each bias: ``r``; ``fp`` with its interval ``low`` to ``high``, and their logarithms; the value
        ``complete`` on the complete graph; the ``verdict``; the ``rule`` and the ``placement``. The verdict is
        ``"amplifies"``, ``"suppresses"``, ``"equal"`` where the two values are solved and agree, or ``"undecided"``
        where a sampled interval holds the other. The column ``reason`` explains that, and also a wide interval.
        Several graphs add the column ``graph``, which counts from 0, and ``graph6`` if they came so.
        One that cannot be used is ``"not judged"``, with
        its ``reason``.

    Raises
    ------
    InputError
        If an argument is out of range, or a single graph cannot be used.
    ConvergenceError
        If an exact value was needed, and the solver cannot vouch for it.

    See Also
    --------
    plot_amplification : Draw the table.
    fixation_slope : Decides the matter for r near 1.
    load_each : Go through a file of graphs yourself.

    References
    ----------
    .. [1] Lieberman, Hauert and Nowak (2005). Evolutionary dynamics on graphs. Nature 433.
    .. [2] Allen et al. (2020). Transient amplifiers of selection and reducers of fixation for death-Birth updating on
       graphs. PLoS Computational Biology 16, e1007529.
    .. [3] Adlam, Chatterjee and Nowak (2015). Amplifiers of selection. Proceedings of the Royal Society A 471,
       20150114.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> list(fixmax.amplification(nx.star_graph(9), r=[0.9, 1, 1.1])["verdict"])
    ['suppresses', 'equal', 'suppresses']
    >>> list(fixmax.amplification(nx.star_graph(9), r=[0.9, 1, 1.1], rule="moran")["verdict"])
    ['amplifies', 'equal', 'amplifies']
    """
    import pandas as pd

    graphs = one_or_several(graph)  # first, since reading does not count against the time limit
    effort = arguments.effort(**options, aim=AMPLIFY_RELATIVE_TOLERANCE)
    method = arguments.method(method)
    rule = rule_name(options["rule"])
    placement = arguments.one_of("placement", options["placement"], PLACEMENTS)
    if not (biases := arguments.biases(r)):
        raise InputError("Give at least one value of r.")

    def rows_of(graph: Any, effort: Effort) -> Iterator[Row]:
        neutral = arguments.process(graph, 1, rule)
        for done, bias in enumerate(biases):
            with progress.part(done / len(biases), (done + 1) / len(biases)):
                row = _row(neutral.at(bias), placement, method, effort.share(1 / (len(biases) - done)))
            yield row

    if isinstance(graphs, Graphs):
        blanks = [{"r": bias, "verdict": "not judged"} for bias in biases]
        solve = partial(_solved_rows, biases, rule, placement) if method in ("auto", "exact") else None
        return table_of_all(graphs, rows_of, blanks, _COLUMNS, effort, solve).assign(rule=rule, placement=placement)
    return pd.DataFrame(rows_of(graphs, effort), columns=_COLUMNS).assign(rule=rule, placement=placement)


def _row(process: Process, placement: str, method: str, effort: Effort) -> Row:
    effort = replace(effort, spare_events=effort.spare_events * (_SPARE_SHARE if process.r > 1 else 1))
    (found,) = estimate_sets(
        process, [arguments.random_seeds(process, 1, placement)], method, for_scoring(effort, process)
    )
    row = {"r": process.r, "fp": found.value, "low": found.low, "high": found.high} | log_columns(found)
    log_complete = _log_complete(process, process.n)
    verdict, why = _verdict(process, found, log_complete)
    reason = " ".join(filter(None, [why, found.notice]))
    judged = {"complete": math.exp(log_complete), "verdict": verdict, "reason": reason or None}
    return row | judged | {"is_rough": bool(found.notice)}


def _log_complete(process: Process, n: int) -> float:
    return -math.log(n) if process.is_neutral else baseline_rule(process).log_on_complete_graph(n, process.r)


def _solved_rows(biases: list[float], rule: str, placement: str, batch: Batch) -> pd.DataFrame:
    """Give the rows of those graphs for which the solver vouches at every bias."""
    import pandas as pd

    neutral = arguments.process(batch.union, 1, rule)
    tables = []
    for r in biases:
        fp, errors = census.fixation_probabilities(neutral.at(r), batch.n, placement == "temperature")
        errors = np.maximum(errors, ELIMINATION_ERROR)
        values = {"fp": fp, "low": fp * (1 - errors), "high": np.minimum(1, fp * (1 + errors))}
        complete = math.exp(_log_complete(neutral.at(r), batch.n))
        above = values["low"] > complete * (1 + ELIMINATION_ERROR)
        below = values["high"] < complete * (1 - ELIMINATION_ERROR)
        verdicts = np.where(above | below, np.where(above == (r > 1), "amplifies", "suppresses"), "equal")
        logs = dict(zip(LOG_COLUMNS, np.log10(list(values.values())), strict=True))
        table = pd.DataFrame({"r": r, **values, "complete": complete, "verdict": verdicts, **logs}, batch.numbers)
        # At r = 1, a mutant that is placed by temperature may differ, and needs the reason that it gets by itself.
        tables.append(table.assign(fp=np.where((r == 1) & (above | below), np.nan, fp), reason=None))
    table = pd.concat(tables)
    return table.drop(table.index[table["fp"].isna()])


def _verdict(process: Process, found: Estimate, log_complete: float) -> tuple[str, str | None]:
    """Give the verdict, with its reason if the figures do not show that.

    It is in logarithms, since both values may be too small for a float. Rounding must not decide between equals.
    """
    if found.method != "exact" and mass_bounds.are_equal(process):
        return "equal", "Each node is copied as often as it is replaced (the isothermal theorem)."
    complete = log_complete / math.log(10)
    above = found.log10_low > complete + ELIMINATION_ERROR
    below = found.log10_high < complete - ELIMINATION_ERROR
    if not (above or below) and found.method == "exact" and found.log10_low > -math.inf:
        return "equal", None
    if process.is_neutral:
        return "undecided", "At r = 1 there is no selection to amplify."
    if above or below:
        return "amplifies" if above == (process.r > 1) else "suppresses", None
    return (
        "undecided",
        "The interval holds the complete graph's value: the two are too close to tell at this precision.",
    )
