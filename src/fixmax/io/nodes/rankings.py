"""A user's own ranking of the nodes: a score for each, or a list with the best first."""

import os
import re
from collections.abc import Hashable, Iterable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from fixmax.errors import InputError, naming_file
from fixmax.io.nodes.columns import Layout, Rows, layout_of, names_labels
from fixmax.io.nodes.files import rows_of_list
from fixmax.io.nodes.lookup import Lookup, mention_cut_off
from fixmax.io.parts.weights import Place, is_number, parse_weights
from fixmax.io.raw.unpack import read_bytes
from fixmax.network import Network
from fixmax.notices import inform

_NAME_FOR_PLACES = re.compile(r"(?!page.?rank)(.*[ _.-])?(rank(ing)?|position|place|order)|#|no\.?", re.IGNORECASE)
_NAMES_FOR_SCORES = ("score", "fp", "slope")  # the last two are those of fixmax's own tables


def ranked_nodes(network: Network, source: Any) -> np.ndarray:
    """Give the positions of the nodes that a ranking names, the best first. Equal scores go in the graph's order."""
    if isinstance(source, str | os.PathLike):
        with naming_file(os.fspath(source)):
            return _from_file(Path(source), network)
    lookup = Lookup(network, is_text=False)
    labels, scores = _labels_and_scores(source, lookup)

    def place(index: int) -> str:
        return f"Entry {index + 1} ({labels[index]!r})"

    texts = None if scores is None else [repr(float(score)) if _is_real(score) else str(score) for score in scores]
    return _in_order(lookup, labels, None if texts is None else _numbers(texts, place), place)


def _labels_and_scores(source: Any, lookup: Lookup) -> tuple[Sequence[Hashable], Sequence[Any] | None]:
    """The scores are None where the order of the labels is the ranking."""
    if type(source).__name__.endswith("DegreeView"):  # what networkx gives for degrees
        source = dict(source)
    if hasattr(source, "columns") or not isinstance(source, Iterable):
        raise InputError(
            f"Give a mapping or a Series from labels to scores, a list of labels with the best first, or a file. "
            f"Not a {type(source).__name__}."
        )
    is_column_of_labels = hasattr(source, "dtype") and names_labels(str(getattr(source, "name", "")))
    if hasattr(source, "items") and not is_column_of_labels:
        return [label for label, _ in source.items()], [score for _, score in source.items()]
    if isinstance(source, set | frozenset):
        raise InputError("A set has no order. Give a list with the best node first.")
    values = list(source)
    network = lookup.network
    if len(values) == network.n and all(map(_is_real, values)):
        are_floats = any(isinstance(value, float | np.floating) for value in values)
        if are_floats or len(set(values)) < len(values) or any(lookup.find(value) is None for value in values):
            return network.labels, values
    return values, None


def _from_file(path: Path, network: Network) -> np.ndarray:
    lookup = Lookup(network, is_text=True)
    rows = rows_of_list(read_bytes(path), lookup)
    is_numbered_list = rows.width == 2 and names_labels(rows.cells[0][1])
    layout = layout_of(rows, lookup, has_values=rows.width > 1 and not is_numbered_list)
    body = layout.body
    column = _column_of_scores(layout)
    if layout.body is rows and column is not None:
        _refuse_two_columns_of_nodes(rows, lookup)
    scores = None if column is None else _numbers(body.column(column), body.place)
    if column is not None and scores is not None and _NAME_FOR_PLACES.fullmatch(layout.others[column]):
        _refuse_unsorted_places(scores, layout.title(column))
        column = scores = None
    nodes = _in_order(lookup, body.column(layout.labels), scores, body.place)
    how = "in the order of its lines" if column is None else f"by column {layout.title(column)}, the highest first"
    inform(f"Ranked {len(nodes):,} of {network.n:,} nodes from {path}, {how}.")
    return nodes


def _column_of_scores(layout: Layout) -> int | None:
    """Give None for a plain list, in which no other column holds numbers."""
    numeric = [index for index in layout.others if any(map(is_number, layout.body.column(index)))]
    for name in _NAMES_FOR_SCORES:
        named = [index for index in layout.others if layout.others[index].lower() == name]
        if len(named) == 1:
            return named[0]
    if len(numeric) > 1:
        titles = " or ".join(map(layout.title, numeric))
        raise InputError(f"The scores could be in column {titles}. Give the right one the header 'score'.")
    return numeric[0] if numeric else None


def _refuse_two_columns_of_nodes(rows: Rows, lookup: Lookup) -> None:
    """With no header, a numbered list of numbered nodes looks like nodes and their scores."""
    others = rows.column(1)
    if len(set(others)) == len(others) and all(lookup.find(cell) is not None for cell in others):
        raise InputError(
            "Both of its first two columns could hold the nodes. Add the header node,score or rank,node, "
            "or put one node on each line."
        )


def _refuse_unsorted_places(places: np.ndarray, title: str) -> None:
    if (np.diff(places) < 0).any():
        raise InputError(
            f"In column {title}, the best node could have the lowest number or the highest. "
            "Sort the lines so that it rises from the best node on, or call it 'score' if the highest is best."
        )


def _numbers(texts: Sequence[str], place: Place) -> np.ndarray:
    return parse_weights(texts, place, what="score", least=-np.inf)


def _in_order(lookup: Lookup, labels: Sequence[Hashable], scores: np.ndarray | None, place: Place) -> np.ndarray:
    found = lookup.positions(labels, place)
    mention_cut_off(found)
    nodes, entries = lookup.members(found)
    return nodes[np.argsort(entries if scores is None else -scores[entries], kind="stable")]


def _is_real(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
