"""One question for each of many graphs, with the answers as the rows of a table."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from fixmax.errors import FixmaxError, InputError
from fixmax.io.formats.graph6_batches import Batch, batches
from fixmax.io.several import Graphs
from fixmax.network import Network
from fixmax.notices import notify, withheld
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]


def table_of_all(
    graphs: Graphs,
    rows_of: Callable[[Network, Effort], Iterable[Row]],
    blanks: list[Row],
    columns: list[str],
    effort: Effort,
    solve: Callable[[Batch], pd.DataFrame] | None = None,
    raises_shared_error: bool = False,
) -> pd.DataFrame:
    """Gather each graph's rows, with its number and any code before these columns.

    ``solve`` gives the rows of a batch of small graphs, indexed by their numbers, and may leave some graphs out. For
    any other, ``rows_of`` gives as many rows as there are ``blanks``. Each has a ``reason`` and says whether it
    ``is_rough``. If that fails, or the time is up, the blanks stand in for the rows that are missing.
    """
    import pandas as pd

    parts = []
    is_left = np.ones(len(graphs), bool)
    for batch in batches(graphs.codes) if solve and graphs.codes and graphs.are_plain else ():
        if effort.time_limit.ended():
            break
        assert solve
        parts.append(solve(batch))
        is_left[parts[-1].index] = False
        progress.next_round(0, 1, 1)
        progress.advance(1 - is_left.mean(), "small graphs")
    rows = _rows_one_by_one(graphs, np.flatnonzero(is_left).tolist(), rows_of, blanks, effort, raises_shared_error)
    if rows or not parts:
        parts.append(pd.DataFrame(rows, columns=["graph", *columns]).set_index("graph"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # about the type of a column that is empty in one part
        table = pd.concat(parts).sort_index(kind="stable").reindex(columns=columns)
    if graphs.codes:
        table.insert(0, "graph6", [graphs.codes[number] for number in table.index.tolist()])
    table.insert(0, "graph", table.index + graphs.first)
    return table.reset_index(drop=True)


def _rows_one_by_one(
    graphs: Graphs,
    numbers: list[int],
    rows_of: Callable[[Network, Effort], Iterable[Row]],
    blanks: list[Row],
    effort: Effort,
    raises_shared_error: bool,
) -> list[Row]:
    """Each graph gets an even share of the time that is left."""
    rows: list[Row] = []
    refusals: list[str] = []
    for done, number in enumerate(numbers):
        found: list[Row] = []
        reason = effort.time_limit.ended()
        with withheld(), progress.part(done / len(numbers), (done + 1) / len(numbers)):
            progress.advance(0, f"graph {number:,}")
            try:
                if not reason:
                    own_effort = effort.child(graphs.first + number).share(1 / (len(numbers) - done))
                    found.extend(rows_of(graphs.load(number), own_effort))
            except FixmaxError as error:
                reason = str(error)
                if isinstance(error, InputError):
                    refusals.append(reason)
        found += [blank | {"reason": reason, "is_rough": True} for blank in blanks[len(found) :]]
        rows += [{"graph": number} | row for row in found]
    is_shared = len(refusals) == len(graphs) > 1 and len(set(refusals)) == 1
    if raises_shared_error and is_shared and not graphs.is_a_part:
        raise InputError(f"None of the {len(graphs):,} graphs got an answer. {refusals[0]}")
    doubtful = {row["graph"] for row in rows if row["is_rough"]}
    if doubtful:
        notify(
            f"Of {len(graphs):,} graphs, {len(doubtful):,} got no answer or a rough one. The column 'reason' says why."
        )
    return rows


def table_of_each(
    graphs: Graphs,
    answer: Callable[[Network, Effort], Any],
    kind: type,
    effort: Effort,
    solve: Callable[[Batch], pd.DataFrame] | None = None,
) -> pd.DataFrame:
    """Give a row for each graph, with the fields of its answer, a dataclass of this kind. Its notice is the reason.

    An InputError that every graph raises alike is raised, since it is then most likely an argument that is at fault.
    """

    def rows_of(network: Network, own_effort: Effort) -> Iterator[Row]:
        found = answer(network, own_effort)
        yield vars(found) | {"nodes": network.n, "reason": found.notice, "is_rough": bool(found.notice)}

    columns = [*(field.name for field in fields(kind) if field.name != "notice"), "nodes", "reason"]
    table = table_of_all(graphs, rows_of, [{}], columns, effort, solve, raises_shared_error=True)
    return table.astype({"nodes": "Int64"})  # whole numbers, even beside a graph that has none
