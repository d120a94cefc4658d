"""What the nodes are called: one node for each spelling, and names from an attribute."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.doubts import doubt
from fixmax.io.parts.parsed import Parsed
from fixmax.network import EdgeList, as_whole_number
from fixmax.notices import notify

_NAME_ATTRIBUTES = re.compile(r"(node|display|full|screen|user|shared)?[ _]?(name|label|title)", re.IGNORECASE)
# What spreadsheets and data frames write where a value is lacking. NA is left out: it is also a place.
_NO_VALUE = {"n/a", "n.a", "nan", "null", "none", "<na>"}
_NO_VALUE |= {"#n/a", "#ref", "#value", "#name", "#div/0", "#num", "#null", "#spill", "#calc"}
# What a label keeps from a terminal, a web page or Markdown.
_STYLING = re.compile(r"\x1b\[[\d;]*m|&nbsp;|<(\w+)>([^\0<]+)</\1>|\*\*([^\0*]+)\*\*")
_STRAY_ENDINGS = ".,;:!?。"


def unify_spellings(edges: EdgeList) -> EdgeList:
    """Where a file declares no nodes, a second spelling of a label would quietly become a second node."""
    labels = list(map(str, edges.labels))
    joined = "".join(labels)
    if not (joined.isascii() and joined.isprintable()):
        edges = _merge_equivalent(edges, labels)
        labels = list(map(str, edges.labels))
        _refuse_unseen_differences(labels)
    if not joined.isdecimal():
        _mention_near_twins(labels)
    if "+" in joined or ".00" in joined:
        _doubt_numbers_written_twice(labels)
    return edges


def named(parsed: Parsed, attribute: str | None) -> Sequence[Hashable]:
    """The labels that ``--labels`` asks for. Without it, the format's own, and an offer of any better ones."""
    labels, attributes = parsed.edges.labels, parsed.node_attributes
    if attribute is None:
        _offer_names(parsed)
        return labels
    matches = [name for name in attributes if name == attribute]
    matches = matches or [name for name in attributes if name.casefold() == attribute.casefold()]
    if len(matches) != 1:
        offer = f"Choose one of {', '.join(map(repr, attributes))}." if attributes else "Leave out --labels."
        raise InputError(f"The nodes have no attribute {attribute!r}. {offer}")
    values = [value.strip() if isinstance(value, str) else value for value in attributes[matches[0]]]
    names = [label if value in (None, "") else value for label, value in zip(labels, values, strict=True)]
    if lacking := sum(value in (None, "") for value in values):
        notify(f"{lacking} of {len(labels)} nodes have no {attribute!r}, and keep their usual label.")
    uses = Counter(names)
    if len(uses) < len(names):
        shared = uses.most_common(1)[0][0]
        example = f"{shared} ({labels[names.index(shared)]})"
        notify(f"Some nodes share their {attribute!r}. They stay apart, under labels such as {example!r}.")
        names = [name if uses[name] == 1 else f"{name} ({label})" for name, label in zip(names, labels, strict=True)]
    return names


def node_names(parsed: Parsed) -> dict[Hashable, str]:
    """For each label, the node's name, where the data gives one."""
    known = {
        attribute: values
        for attribute, values in parsed.node_attributes.items()
        if _NAME_ATTRIBUTES.fullmatch(attribute)
    }
    offer = _unused_name(parsed)
    values = known[offer[0]] if offer else next(iter(known.values()), ())
    pairs = zip(parsed.edges.labels, values, strict=False)
    return {label: str(value).strip() for label, value in pairs if value not in (None, "")}


def _offer_names(parsed: Parsed) -> None:
    if offer := _unused_name(parsed):
        attribute, label, value = offer
        option = f'"{attribute}"' if " " in attribute else attribute
        notify(f"The nodes also have names: {label!r} is {value!r}. To use those, give --labels {option}.")


def _unused_name(parsed: Parsed) -> tuple[str, Hashable, object] | None:
    """The first attribute that holds names other than the labels, with a label and its name."""
    for attribute, values in parsed.node_attributes.items():
        if _NAME_ATTRIBUTES.fullmatch(attribute):
            for label, value in zip(parsed.edges.labels, values, strict=True):
                if value not in (None, "") and str(value).strip() != str(label).strip():
                    return attribute, label, value
    return None


def _merge_equivalent(edges: EdgeList, labels: list[str]) -> EdgeList:
    """Unicode can write é as one character or as two. The first spelling in the file stands for both."""
    places: dict[str, int] = {}
    merged = np.array([places.setdefault(unicodedata.normalize("NFC", label), len(places)) for label in labels])
    kept = [edges.labels[node] for node in np.unique(merged, return_index=True)[1]]
    return replace(edges, labels=kept, sources=merged[edges.sources], targets=merged[edges.targets])


def _refuse_unseen_differences(labels: list[str]) -> None:
    spellings = {label: label for label in labels}
    for label in labels:
        if not (label.isascii() and label.isprintable()):
            visible = "".join(c for c in unicodedata.normalize("NFC", label) if unicodedata.category(c) != "Cf")
            if (twin := spellings.setdefault(re.sub(r"\s", " ", visible), label)) != label:
                raise InputError(f"The labels {twin!a} and {label!a} look alike but differ unseen. Spell them one way.")


def _doubt_numbers_written_twice(labels: list[str]) -> None:
    """R writes the id 100000 as 1e+05 in a column of doubles, and in full in a column of integers."""
    spellings: dict[str, str] = {}
    for label in labels:
        twin = spellings.setdefault(as_whole_number(label) or label, label)
        if twin != label:
            doubt(
                f"{twin!r} and {label!r} are the same number, but were read as two nodes. If they are one, "
                "write every id in plain digits, as R does after options(scipen = 99)."
            )
            return


def _mention_near_twins(labels: list[str]) -> None:
    joined = unicodedata.normalize("NFKC", "\0".join(labels)).casefold()  # NFKC makes full-width letters plain
    if any(mark in joined for mark in "\x1b<*&"):
        joined = _STYLING.sub(r"\2\3", joined)
    folded = joined.split("\0") if joined.count("\0") < len(labels) else list(map(str.casefold, labels))
    if not joined.replace("\0", "").isprintable() or any(mark in joined for mark in _STRAY_ENDINGS + " "):
        folded = [" ".join(label.removesuffix(".0").rstrip(_STRAY_ENDINGS).split()) or label for label in folded]
    distinct = set(folded)
    if len(distinct) < len(labels):
        first: dict[str, str] = {}
        for key, label in zip(folded, labels, strict=True):
            if (twin := first.setdefault(key, label)) != label:
                notify(f"{twin!r} and {label!r} were read as two nodes. If they are one, write them alike.")
                break
    blanks = (labels[folded.index(key)] for key in sorted(distinct & _NO_VALUE))
    # "#name" is a hashtag, and "#NAME?" an error.
    if label := next((blank for blank in blanks if blank[0] != "#" or blank[-1] in "!?" or "/" in blank), ""):
        notify(f"{label!r} was read as a node. If it stands for a missing value, delete the edges that have it.")
