"""The arguments ``committed``, ``opposed`` and ``noise``."""

import math
from collections.abc import Sized
from numbers import Real
from typing import Any

import numpy as np

from fixmax.api.node_arguments import listed_nodes
from fixmax.errors import InputError
from fixmax.fixation.model.influences import Influences
from fixmax.network import Network


def influences_of(network: Network, committed: Any, opposed: Any, noise: Any, **_: Any) -> Influences:
    nodes = [
        np.sort(listed_nodes(network, [] if source is None else source, what))
        for source, what in ((committed, "committed node"), (opposed, "opposed node"))
    ]
    influences = Influences(nodes[0], nodes[1], checked_noise(noise))
    refuse_opposed(network, influences, influences.committed, "committed")
    return influences


def has_influences(committed: Any, opposed: Any, noise: Any, **_: Any) -> bool:
    """Tell whether any is given, before there is a graph to check them against."""
    return _names_nodes(committed) or _names_nodes(opposed) or any(checked_noise(noise))


def makes_mutants(committed: Any, noise: Any, **_: Any) -> bool:
    """Tell whether mutants arise with no seeds."""
    return committed is not None or checked_noise(noise)[0] > 0


def _names_nodes(nodes: Any) -> bool:
    return nodes is not None and (not isinstance(nodes, Sized) or len(nodes) > 0)


def checked_noise(noise: Any) -> tuple[float, float]:
    rates = [0, 0] if noise is None else list(noise) if isinstance(noise, tuple | list | np.ndarray) else [noise] * 2
    are_rates = all(
        isinstance(rate, Real) and not isinstance(rate, bool) and 0 <= float(rate) < math.inf for rate in rates
    )
    if len(rates) != 2 or not are_rates:
        raise InputError(
            f"The noise is one rate from 0 up, or two: those of turning mutant and resident. Not {noise!r}."
        )
    return float(rates[0]), float(rates[1])


def refuse_opposed(network: Network, influences: Influences, nodes: np.ndarray, what: str) -> None:
    both = network.labels_of(np.intersect1d(nodes, influences.opposed)[:1])
    if both:
        raise InputError(f"{both[0]!r} is both {what} and opposed, but it can hold only one type. Choose one.")
