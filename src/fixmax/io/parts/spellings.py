"""Where a file declares no nodes, any text becomes one: a second spelling, a missing value, or stray syntax.

Each of those is refused, unless the user asks for the labels as they are, with ``--labels id``.
"""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed
from fixmax.io.parts.weights import is_number
from fixmax.network import EdgeList, as_whole_number

_NO_VALUE = re.compile(r"(?<=\0)(n/a|n\.a\.?|nan|null|none|<na>|#n/a|#[\w /]+[!?]|(?-i:NA))(?=\0)", re.IGNORECASE)
# What a label keeps from a terminal, a web page or Markdown.
_STYLING = re.compile(r"\x1b\[[\d;]*m|&nbsp;|<(\w+)>([^\0<]+)</\1>|\*\*([^\0*]+)\*\*")
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"), ("<", ">"))
_SEPARATORS = ",;:|="
_MARKED = re.compile(r"""[()\[\]{}<>]|[,;:|=.!?'"\\/*-](?=\0|$)""")


def with_checked_labels(parsed: Parsed, options: GraphOptions, is_syntax_known: bool = False) -> Parsed:
    edges = parsed.edges
    if not "".join(map(str, edges.labels)).isascii():
        edges = _merge_equivalent(edges)
    labels = list(map(str, edges.labels))
    joined = "\0" + "\0".join(labels) + "\0"
    if options.labels is None and not joined.replace("\0", "").isdecimal():
        fault = _missing_value(labels, joined) or _second_spelling(labels, joined)
        if not is_syntax_known:
            fault = fault or _left_over_syntax(edges, labels, joined)
        if fault:
            raise InputError(f"{fault} To take every label as it is written, give --labels id.")
    return replace(parsed, edges=edges, node_attributes={"id": edges.labels})


def _merge_equivalent(edges: EdgeList) -> EdgeList:
    """Unicode can write é as one character or as two. The first spelling in the file stands for both."""
    places: dict[str, int] = {}
    composed = (unicodedata.normalize("NFC", str(label)) for label in edges.labels)
    merged = np.array([places.setdefault(label, len(places)) for label in composed])
    kept = [edges.labels[node] for node in np.unique(merged, return_index=True)[1]]
    return replace(edges, labels=kept, sources=merged[edges.sources], targets=merged[edges.targets])


def _missing_value(labels: list[str], joined: str) -> str | None:
    for found in _NO_VALUE.findall(joined):
        if found != "NA" or all(label == "NA" or is_number(label) for label in labels):  # among names it is a place
            return f"The label {found!r} looks like a missing value. Delete the edges that have it."
    return None


def _second_spelling(labels: list[str], joined: str) -> str | None:
    folded = unicodedata.normalize("NFKC", joined[1:-1]).casefold()  # NFKC makes full-width letters plain
    if not folded.isascii():
        folded = folded.translate({ord(each): None for each in set(folded) if unicodedata.category(each) == "Cf"})
    if any(mark in folded for mark in "\x1b<*&"):
        folded = _STYLING.sub(r"\2\3", folded)
    keys = folded.split("\0")
    if re.search(r"[\s.,;:!?。+]", folded):
        keys = [
            as_whole_number(key) or " ".join(key.removesuffix(".0").rstrip(".,;:!?。").split()) or key for key in keys
        ]
    if len(keys) != len(labels) or len(set(keys)) == len(labels):
        return None
    first: dict[str, str] = {}
    label, twin = next(
        (label, first[key]) for key, label in zip(keys, labels, strict=True) if first.setdefault(key, label) != label
    )
    return f"The labels {twin!r} and {label!r} look like one node. If they are, write them alike."


def _left_over_syntax(edges: EdgeList, labels: list[str], joined: str) -> str | None:
    if not _MARKED.search(joined):
        return None
    marked = np.array([bool(_MARKED.search(label)) for label in labels])
    suspects = [labels[node] for node in np.flatnonzero(marked).tolist()]
    # "Acme Inc." and "Kim (3)" are names. Such marks are syntax only if they stick to one end of the edges.
    one_sided = 2 * abs(int(marked[edges.sources].sum()) - int(marked[edges.targets].sum())) > len(edges.sources)
    label = next(filter(_is_no_name, suspects), suspects[0] if one_sided else None)
    return label and f"Labels such as {label!r} hold brackets or end in punctuation. If that is not meant, delete it."


def _is_no_name(label: str) -> bool:
    unpaired = any(label.count(opening) != label.count(closing) for opening, closing in _BRACKETS)
    return unpaired or label[-1] in _SEPARATORS or not any(map(str.isalnum, label))
