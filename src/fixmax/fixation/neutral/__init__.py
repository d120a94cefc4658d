"""r = 1, where fp(S) = π(S) and π is the stationary law of the walk to a weighted in-neighbour."""

from weakref import WeakKeyDictionary

import numpy as np

from fixmax.fixation.neutral import directed, underflow
from fixmax.fixation.neutral.work import Work
from fixmax.network import Network
from fixmax.runtime.blas import one_blas_thread
from fixmax.runtime.budget import Budget

_QUICK_NODES = 1000  # solved in a fifth of a second at worst, so not worth interrupting

_known: WeakKeyDictionary[Network, np.ndarray] = WeakKeyDictionary()
_unfinished: WeakKeyDictionary[Network, Work[np.ndarray]] = WeakKeyDictionary()


def neutral_law(network: Network) -> np.ndarray:
    """π: each node's fixation probability as the only mutant at r = 1. It takes as long as it takes."""
    _solve(network, None)
    return _known[network]


def solved_within(network: Network, budget: Budget) -> bool:
    """Work on π until it is known or the budget ends. A later call goes on from there."""
    _solve(network, budget)
    return network in _known


def _solve(network: Network, budget: Budget | None) -> None:
    if network in _known:
        return
    if not network.directed:
        _keep(network, network.in_weights @ np.ones(network.n))
    elif network.n <= _QUICK_NODES:
        _keep(network, directed.at_once(network.transition))
    else:
        # Taken out while it runs, so that no other thread shares it, and an exception leaves nothing half done.
        work = _unfinished.pop(network, None) or directed.solve(network.transition)
        try:
            with one_blas_thread():  # more BLAS threads could change the rounding
                while not (budget and budget.ended()):
                    next(work)
            _unfinished[network] = work
        except StopIteration as finished:
            _keep(network, finished.value)


def _keep(network: Network, weights: np.ndarray) -> None:
    with np.errstate(all="ignore"):
        law = weights / weights.sum()
    if network.directed:
        underflow.check(law, network.transition)
    law.flags.writeable = False
    _known[network] = law
