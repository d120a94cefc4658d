"""A network's candidates, given nodes, costs and biases: read once, and handed to the jobs as labels and numbers."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fixmax.api.constraints import EVERYTHING, menu_of
from fixmax.api.influences import influences_of
from fixmax.errors import InputError
from fixmax.fixation.model.influences import Influences
from fixmax.io.nodes.fitness import node_fitnesses
from fixmax.io.nodes.values import node_biases
from fixmax.network import Network
from fixmax.selection.heuristics.centralities import scores, top_nodes


def constraints_of(spec: dict[str, Any], network: Network, campaign: Mapping[str, Any]) -> dict[str, Any]:
    """As keyword arguments for the public functions, with only those that the config gives.

    ``campaign`` has the keys ``commit``, ``noise`` and ``opposed_hubs``, which hold for all networks.
    """
    typed = {key: with_text_labels(spec[key]) for key in ("candidates", "given", "costs", "node_bias") if key in spec}
    if "given" in typed and not isinstance(typed["given"], list):
        typed["given"] = [label.strip() for label in str(typed["given"]).split(",")]
    biases, labels = typed.pop("node_bias", None), list(map(str, network.labels))
    menu = menu_of(network, EVERYTHING, **typed)
    found = {
        "candidates": [labels[node] for node in np.flatnonzero(menu.is_candidate)] if "candidates" in typed else None,
        "given": [labels[node] for node in menu.given] if "given" in typed else None,
        "costs": dict(zip(labels, menu.costs.tolist(), strict=True)) if "costs" in typed else None,
    }
    if biases is not None:
        each = node_biases(network, biases, math.nan).tolist()
        found["node_bias"] = {label: bias for label, bias in zip(labels, each, strict=True) if not math.isnan(bias)}
    if "fitness" in spec:
        if biases is not None:
            raise InputError("Give either `node_bias` or `fitness`, not both.")
        pairs = np.column_stack(node_fitnesses(network, with_text_labels(spec["fitness"]))).tolist()
        found["fitness"] = dict(zip(labels, pairs, strict=True))
    return {key: value for key, value in found.items() if value is not None} | _fixed(spec, network, campaign)


def _fixed(spec: dict[str, Any], network: Network, campaign: Mapping[str, Any]) -> dict[str, Any]:
    committed, opposed = (with_text_labels(spec.get(key)) for key in ("committed", "opposed"))
    named = influences_of(network, committed, opposed, campaign["noise"])
    opposed = named.opposed
    if campaign["opposed_hubs"]:
        by_degree = top_nodes(scores(network, "degree", "outgoing"), network.n)
        opposed = np.union1d(opposed, by_degree[~np.isin(by_degree, named.committed)][: campaign["opposed_hubs"]])
    found = {
        "commit": campaign["commit"],
        "committed": list(map(str, network.labels_of(named.committed))),
        "opposed": list(map(str, network.labels_of(opposed))),
        "noise": any(named.noise) and named.noise,
    }
    return {key: value for key, value in found.items() if value}


def influences_in(constraints: dict[str, Any], network: Network) -> Influences:
    return influences_of(network, *map(constraints.get, ("committed", "opposed", "noise")))


def menu_options(constraints: dict[str, Any], network: Network) -> dict[str, Any]:
    """Give the constraints that say what may be chosen."""
    limits = {key: constraints[key] for key in ("candidates", "given", "costs") if key in constraints}
    return limits | {"influences": influences_in(constraints, network)}


def with_text_labels(value: Any) -> Any:
    """YAML reads the label 7 as a number, and a file's labels are text."""
    if isinstance(value, dict):
        return {str(label): number for label, number in value.items()}
    return list(map(str, value)) if isinstance(value, list) else value
