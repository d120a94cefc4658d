"""From the arguments that constrain a choice of seeds to a menu."""

import math
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from fixmax.api.influences import refuse_opposed
from fixmax.api.node_arguments import listed_nodes, seed_labels, seeds_in_order
from fixmax.errors import InputError, naming_file
from fixmax.fixation.model.influences import NO_INFLUENCES, Influences
from fixmax.io.nodes.lookup import CUT_OFF, Lookup
from fixmax.io.nodes.values import node_values
from fixmax.network import Network
from fixmax.selection.counts import seed_count
from fixmax.selection.menu import Menu

EVERYTHING = object()  # as k: enough to buy all candidates


def menu_of(
    network: Network,
    k: Any,
    candidates: Any = None,
    given: Any = None,
    costs: Any = None,
    influences: Influences = NO_INFLUENCES,
) -> Menu:
    seeded = np.empty(0, np.int64) if given is None else _given(network, given)
    is_candidate = (
        np.ones(network.n, bool)
        if candidates is None
        else np.isin(np.arange(network.n), listed_nodes(network, candidates, "candidate"))
    )
    refuse_opposed(network, influences, seeded, "given")
    is_candidate[np.r_[seeded, influences.committed, influences.opposed]] = False
    if not is_candidate.any():
        raise InputError(
            "No candidate is left to choose: each is given or fixed already, or is not in the part of the graph in use."
        )
    prices = np.ones(network.n) if costs is None else node_values(network, costs, "cost", 1.0, most=1e100)
    unlimited = Menu(prices[is_candidate].sum(), is_candidate, prices, seeded)
    return unlimited if k is EVERYTHING else _with_budget(unlimited, k, has_costs=costs is not None)


def menus_of(
    network: Network,
    k: Any,
    candidates: Any = None,
    given: Any = None,
    costs: Any = None,
    influences: Influences = NO_INFLUENCES,
) -> list[Menu]:
    """Make a menu for each of one or several budgets. Two that come to the same amount, as 5% and 12 may, give one."""
    is_several = isinstance(k, Iterable) and not isinstance(k, str)
    budgets = list(k) if is_several else [k]
    if not budgets:
        raise InputError("Give at least one value of k.")
    first = menu_of(network, budgets[0], candidates, given, costs, influences)
    menus = {first.spend: first}
    for budget in budgets[1:]:
        menu = _with_budget(first, budget, has_costs=costs is not None)
        menus.setdefault(menu.spend, menu)
    return list(menus.values())


def _with_budget(menu: Menu, k: Any, has_costs: bool) -> Menu:
    spend = _amount(k, menu.costs) if has_costs else seed_count(k, len(menu.costs))
    count = int(menu.is_candidate.sum())
    if not has_costs and spend > count:
        nodes = "1 node" if count == 1 else f"{count} nodes"
        raise InputError(f"k is {spend}, but only {nodes} may be chosen. Lower it, or allow more candidates.")
    limited = replace(menu, spend=spend)
    if not limited.is_open.any():
        cheapest = menu.costs[menu.is_candidate].min()
        raise InputError(f"Nothing is affordable: k is {spend:g}, and the cheapest candidate costs {cheapest:g}.")
    return limited


def _given(network: Network, given: Any) -> np.ndarray:
    with naming_file("The given nodes"):
        labels, lookup = seed_labels(network, given), Lookup(network, is_text=False)
        if cut_off := [label for label in labels if lookup.find(label) == CUT_OFF]:
            raise InputError(f"{cut_off[0]!r} lies outside the largest component. Leave it out.")
        return seeds_in_order(network, labels)


def _amount(k: Any, costs: np.ndarray) -> float:
    """A number, or a percentage of what all the nodes cost."""
    text, amount = k.strip() if isinstance(k, str) else "", math.nan
    try:
        if text or (isinstance(k, Real) and not isinstance(k, bool)):
            amount = float(text[:-1]) / 100 * costs.sum() if text.endswith("%") else float(k)
    except ValueError:
        pass
    if not 0 <= amount < math.inf:
        raise InputError(
            f"With costs, k is the most to spend: a number, or a share of all costs such as 5%. Not {k!r}."
        )
    return float(amount)
