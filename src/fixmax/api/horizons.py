"""What changes when a question has a horizon, a time by which the mutants are counted.

The value is then the expected share of the nodes that hold mutants, and no longer the fixation probability. The graph
is taken whole, since its nodes need not all reach each other.
"""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

from fixmax.errors import InputError
from fixmax.fixation.model.process import Process
from fixmax.io import load
from fixmax.network import Network, connectivity
from fixmax.notices import notify
from fixmax.selection.objectives.fixation import Fixation
from fixmax.selection.objectives.influenced import Influenced
from fixmax.selection.objectives.spread import Spread
from fixmax.selection.task import Objective


def checked_horizons(values: Any) -> list[float]:
    """Check one horizon or several, and give each once, in increasing order."""
    listed = list(values) if _is_several(values) else [values]
    if values is None or not listed:
        raise InputError("Give a horizon: the time at which to count the mutants, such as 10, or a list of times.")
    return sorted({_checked(value) for value in listed})


def optional_horizon(value: Any, commit: bool = False, has_influences: bool = False) -> float | None:
    """Check the horizon for which nodes are to be chosen. None means fixation, and with ``commit`` the long run."""
    if _is_several(value):
        raise InputError("Seeds are chosen for one horizon, so give a single number. To follow them, use spread.")
    horizon = math.inf if value is None else _checked(value)
    if commit or horizon < math.inf:
        return horizon
    if has_influences:
        raise InputError(
            "With fixed nodes or noise, no type takes over for good, and seeds do not last. Choose nodes to commit "
            "with --commit, or seeds for a finite --horizon. To follow given ones, use spread."
        )
    return None


def objective_for(process: Process, horizon: float | None, commit: bool = False) -> Objective:
    """Give the share at this horizon, or the fixation probability if there is none."""
    if horizon is None:
        return Fixation()
    return Influenced(horizon, commit) if commit or process.influences else Spread(horizon)


def network_for(graph: Any, horizon: float | None) -> Network:
    """Load a graph for a question with this horizon: whole, unless there is none. A Network is taken as it is."""
    if horizon is None or isinstance(graph, Network):
        return load(graph)
    network = load(graph, whole_graph=True)
    mention_one_way_edges(network)
    return network


def mention_one_way_edges(network: Network) -> None:
    """Give a notice if the graph looks like an undirected list that was read as directed.

    Without a horizon such a graph is refused, as it is not strongly connected. With one, nothing else would show it.
    """
    if connectivity(network).is_strong:
        return
    matrix = network._deme_weights
    loops = int((matrix.diagonal() > 0).sum())
    is_edge = matrix.astype(bool)
    has_no_reverse = is_edge.multiply(is_edge.T).count_nonzero() == loops
    if matrix.nnz > loops and has_no_reverse:
        notify(
            "The graph was read as directed, and no edge has its reverse, so the trait can only pass one way along "
            "each. If they should all work both ways, use --undirected (directed=False in fixmax.load)."
        )


def _is_several(value: Any) -> bool:
    is_array_of_one_number = getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and not is_array_of_one_number


def _checked(value: Any) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and value >= 0):
        raise InputError(f"A horizon must be a time from 0 up, such as 10, not {value!r}.")
    return abs(float(value))  # -0.0 would be printed with its sign
