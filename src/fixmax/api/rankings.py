"""The argument ``rankings``: heuristics of the user's own."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fixmax.errors import InputError, naming_file
from fixmax.io.nodes.rankings import ranked_nodes
from fixmax.network import Network
from fixmax.selection.heuristics import own
from fixmax.selection.menu import Menu


def seeds_by_rankings(
    rankings: Any, graph: Any, network: Network, menus: Sequence[Menu]
) -> dict[tuple[Menu, str], np.ndarray]:
    """Choose from each menu by each ranking. One that is a function is called once, with ``graph``."""
    if not isinstance(rankings, Mapping):
        raise InputError('Give the rankings as a mapping from their names, as in rankings={"mine": scores}.')
    seeds = {}
    for name, source in rankings.items():
        own.check_name(name)
        # networkx's views of degrees can be called too, but hold their values already.
        is_function = callable(source) and not hasattr(source, "__getitem__")
        scores = source(graph) if is_function else source
        with naming_file(f"The ranking {name!r}"):
            ranking = ranked_nodes(network, scores)
            for menu in menus:
                seeds[menu, name] = own.seeds_by(ranking, menu)
    return seeds
