"""What the nodes are called, if their names are an attribute."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

from fixmax.errors import InputError
from fixmax.io.parts.parsed import Parsed
from fixmax.io.parts.remarks import remark

_NAME_ATTRIBUTES = re.compile(r"(node|display|full|screen|user|shared)?[ _]?(name|label|title)", re.IGNORECASE)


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
        remark(f"{lacking} nodes have no {attribute!r}, and keep their usual label")
    uses = Counter(names)
    if len(uses) < len(names):
        shared = uses.most_common(1)[0][0]
        example = f"{shared} ({labels[names.index(shared)]})"
        remark(f"nodes that share their {attribute!r} stay apart, as {example!r}")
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
        remark(f"{label!r} is also called {value!r} (see --labels {option})")


def _unused_name(parsed: Parsed) -> tuple[str, Hashable, object] | None:
    """The first attribute that holds names other than the labels, with a label and its name."""
    for attribute, values in parsed.node_attributes.items():
        if _NAME_ATTRIBUTES.fullmatch(attribute):
            for label, value in zip(parsed.edges.labels, values, strict=True):
                if value not in (None, "") and str(value).strip() != str(label).strip():
                    return attribute, label, value
    return None
