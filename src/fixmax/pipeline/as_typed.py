"""Refuse a config in which YAML has changed what was typed: it reads 01001 as 513, 1:1 as 61 and NO as false.

Snakemake hands over only the values, so the files are read again, as trees of text.
"""

import re
from collections.abc import Collection, Iterator
from pathlib import Path

import yaml
from yaml.constructor import SafeConstructor

from fixmax.errors import InputError

_KEYS_WITH_LABELS = (
    "given",
    "candidates",
    "committed",
    "opposed",
    "columns",
    "weight",
    "sheet",
    "labels",
    "name",
    "title",
)
_KEYS_BY_LABEL = ("sizes", "costs", "node_bias", "fitness", "rankings")
_NOT_DECIMAL = re.compile(r"[-+]?(0[0-7_]+|\d.*:.*)")  # in YAML, base 8 and base 60


def check_as_typed(path: str, config_keys: Collection[str]) -> None:
    """Look through a config file. Our keys are at its top, or for a module anywhere in its host's."""
    try:
        top = yaml.compose(Path(path).read_bytes(), yaml.SafeLoader)
    except (OSError, yaml.YAMLError):
        return  # Snakemake has read it, so it is JSON that YAML cannot parse, and changes nothing
    for mapping in _beneath(top):
        if isinstance(mapping, yaml.MappingNode) and all(
            _is_among(key, [*config_keys, "<<"]) for key, _ in mapping.value
        ):
            _check_config(mapping, path)


def _check_config(config: yaml.Node, path: str) -> None:
    nodes = list(_beneath(config))
    for label in _labels_in(nodes):
        value = _value_of(label)
        if str(value) != label.value:
            raise InputError(f'{_misreading(label, path)} Put it in quotes, as "{label.value}".')
    for node in nodes:
        is_number = isinstance(node, yaml.ScalarNode) and node.tag.endswith((":int", ":float"))
        if is_number and _NOT_DECIMAL.fullmatch(node.value) and str(_value_of(node)) != node.value.lstrip("0"):
            raise InputError(f"{_misreading(node, path)} Write it as a plain decimal number.")


def _labels_in(nodes: list[yaml.Node]) -> Iterator[yaml.Node]:
    """Yield the words that must stay text, but which YAML took for something else."""
    entries = [entry for node in nodes if isinstance(node, yaml.MappingNode) for entry in node.value]
    for key, value in entries:
        words = []
        if _is_among(key, _KEYS_BY_LABEL) and isinstance(value, yaml.MappingNode):
            words = [label for label, _ in value.value]
        elif _is_among(key, _KEYS_WITH_LABELS) and isinstance(value, yaml.SequenceNode):
            words = value.value
        elif _is_among(key, _KEYS_WITH_LABELS) and not value.tag.endswith(":null"):
            words = [value]
        for word in words:
            if isinstance(word, yaml.ScalarNode) and not word.tag.endswith((":str", ":merge")):
                yield word


def _beneath(top: yaml.Node | None) -> Iterator[yaml.Node]:
    """Yield a node and all under it, each once, however often an alias names it."""
    waiting = [top] if top else []
    seen = set()
    while waiting:
        node = waiting.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        yield node
        if isinstance(node, yaml.SequenceNode):
            waiting += reversed(node.value)
        elif isinstance(node, yaml.MappingNode):
            waiting += [value for _, value in reversed(node.value)]


def _is_among(key: yaml.Node, names: Collection[str]) -> bool:
    return isinstance(key, yaml.ScalarNode) and key.value in names


def _value_of(node: yaml.Node) -> object:
    return SafeConstructor().construct_object(node)


def _misreading(node: yaml.Node, path: str) -> str:
    return f"{path}, line {node.start_mark.line + 1}: YAML reads {node.value} as {_value_of(node)}."
