"""Signs that a graph was misread. Each is a notice; and a graph in doubt is never advised to keep its largest part."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import cast

import numpy as np

from fixmax.network import EdgeList
from fixmax.notices import notify

_raised: ContextVar[list[str] | None] = ContextVar("doubts", default=None)
_BRACKETS, _SEPARATORS, _STOPS = "()[]{}<>", ",;:|=", ".!?'\"\\/*"


def doubt(message: str) -> None:
    """``message`` says what is odd, and which option settles it."""
    notify(message)
    if (raised := _raised.get()) is not None:
        raised.append(message)


@contextmanager
def gathering_doubts() -> Iterator[list[str]]:
    raised: list[str] = []
    token = _raised.set(raised)
    try:
        yield raised
    finally:
        _raised.reset(token)


def doubt_odd_labels(edges: EdgeList) -> None:
    """Syntax that no reader knew stays behind in the labels, whatever the layout was."""
    if (label := _odd_label(edges)) is not None:
        doubt(
            f"The graph may have been misread: labels such as {label!r} hold brackets or end in punctuation. "
            "If those marks are no part of the names, delete them. If this is an edge list and they are, "
            "give --format edgelist."
        )


def _odd_label(edges: EdgeList) -> str | None:
    labels = cast(Sequence[str], edges.labels)  # they are as they were typed
    joined = "\0".join(labels) + "\0"
    last_marks = _SEPARATORS + _STOPS + "-"
    has_marks = any(mark in joined and mark + "\0" in joined for mark in last_marks)
    if not (has_marks or any(bracket in joined for bracket in _BRACKETS)):
        return None
    marked = np.array(list(map(bool, map(re.compile(f"[{re.escape(_BRACKETS)}]").search, labels))))
    marked |= [label.endswith(tuple(last_marks)) for label in labels]
    suspects = [labels[node] for node in np.flatnonzero(marked).tolist()]
    # "Acme Inc." and "Kim (3)" are names. Such marks are syntax only if they stick to one end of the edges.
    one_sided = 2 * abs(int(marked[edges.sources].sum()) - int(marked[edges.targets].sum())) > len(edges.sources)
    return next(filter(_is_no_name, suspects), suspects[0] if one_sided else None)


def _is_no_name(label: str) -> bool:
    unpaired = any(label.count(opening) != label.count(closing) for opening, closing in ("()", "[]", "{}", "<>"))
    return unpaired or label[-1] in _SEPARATORS or not any(map(str.isalnum, label))
