"""Seeds from a ranking that the user brings."""

from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.selection.menu import Menu
from fixmax.selection.strategies import STRATEGIES

_COLUMNS_BESIDE_STRATEGIES = ("network", "budget", "r", "horizon")  # in a table for reading


def check_name(name: Any) -> None:
    """Refuse a name that could not stand for a strategy in the tables and figures."""
    if not (isinstance(name, str) and name[:1].isalnum() and name.isprintable()):
        raise InputError(f"A ranking's name must be text that starts with a letter or a digit. Not {name!r}.")
    if name in STRATEGIES or name in _COLUMNS_BESIDE_STRATEGIES:
        raise InputError(f"The name {name!r} is taken in fixmax's tables. Give your ranking another.")


def seeds_by(ranking: np.ndarray, menu: Menu) -> np.ndarray:
    """Give the given nodes, and then the best-ranked ones that fit. A ranking that runs out too soon is refused."""
    menu = menu.with_free_nodes_given()
    taken = menu.take(ranking)
    has_run_out = len(taken) == len(menu.open_among(ranking))
    if has_run_out and len(menu.take(np.arange(len(menu.costs)), start=taken)) > len(taken):
        raise InputError(
            f"Only {len(taken):,} of its nodes may be chosen, which is too few for a budget of {menu.spend:g}. "
            "Rank more nodes, or lower the budget."
        )
    return menu.with_given(taken)
