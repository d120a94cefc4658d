"""One question for each of many graphs, with the answers as the rows of a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from fixmax.errors import FixmaxError, InputError
from fixmax.io.several import Graphs
from fixmax.network import Network
from fixmax.notices import notify, withheld
from fixmax.runtime import progress
from fixmax.runtime.effort import Effort

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]


def rows_of_each(
    graphs: Graphs,
    rows_of: Callable[[Network, Effort], Iterable[Row]],
    blanks: list[Row],
    effort: Effort,
    raises_shared_error: bool = False,
) -> list[Row]:
    """Gather each graph's rows, and add the key ``graph``. Each graph gets an even share of the time that is left.

    ``rows_of`` gives as many rows as there are ``blanks``, and each has a ``reason`` and says whether it ``is_rough``.
    If it fails, or the time is up, the blanks stand in for the rows that are missing.
    """
    rows: list[Row] = []
    refusals: list[str] = []
    for number in range(len(graphs)):
        found: list[Row] = []
        reason = effort.time_limit.ended()
        with withheld(), progress.part(number / len(graphs), (number + 1) / len(graphs)):
            progress.advance(0, f"graph {number:,}")
            try:
                if not reason:
                    own_effort = effort.child(number).share(1 / (len(graphs) - number))
                    found.extend(rows_of(graphs.load(number), own_effort))
            except FixmaxError as error:
                reason = str(error)
                if isinstance(error, InputError):
                    refusals.append(reason)
        found += [blank | {"reason": reason, "is_rough": True} for blank in blanks[len(found) :]]
        rows += [{"graph": number} | row for row in found]
    if raises_shared_error and len(refusals) == len(graphs) > 1 and len(set(refusals)) == 1:
        raise InputError(f"None of the {len(graphs):,} graphs got an answer. {refusals[0]}")
    doubtful = {row["graph"] for row in rows if row["is_rough"]}
    if doubtful:
        notify(
            f"Of {len(graphs):,} graphs, {len(doubtful):,} got no answer or a rough one. The column 'reason' says why."
        )
    return rows


def table_of_each(graphs: Graphs, answer: Callable[[Network, Effort], Any], kind: type, effort: Effort) -> pd.DataFrame:
    """Give a row for each graph, with the fields of its answer, a dataclass of this kind. Its notice is the reason.

    An InputError that every graph raises alike is raised, since it is then most likely an argument that is at fault.
    """
    import pandas as pd

    def rows_of(network: Network, own_effort: Effort) -> Iterator[Row]:
        found = answer(network, own_effort)
        yield vars(found) | {"nodes": network.n, "reason": found.notice, "is_rough": bool(found.notice)}

    values = [field.name for field in fields(kind) if field.name != "notice"]
    rows = rows_of_each(graphs, rows_of, [{}], effort, raises_shared_error=True)
    table = pd.DataFrame(rows, columns=["graph", *values, "nodes", "reason"])
    return table.astype({"nodes": "Int64"})  # whole numbers, even beside a graph that has none
