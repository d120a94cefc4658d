"""Seeds from the exact fp of every count of twins (see ``fixation/methods/twins``).

Twins are equally good seeds, but need not be equally open or cost the same. So a choice is a number of seeds for each
class, and those are the class's cheapest open members.
"""

from functools import reduce

import numpy as np

from fixmax.fixation.methods.twins.table import CountTable
from fixmax.selection.menu import Menu
from fixmax.selection.solved.exhaustive import first_best


def best_set(table: CountTable, menu: Menu) -> np.ndarray:
    """Give the best of all choices, without the given nodes."""
    offers = _offers(table, menu)
    given_counts = table.classes.counts_of(menu.given)
    # These arrays are indexed by how many nodes are bought from each class.
    within_reach = tuple(
        slice(given, given + len(offer) + 1) for given, offer in zip(given_counts, offers, strict=True)
    )
    log_fp = table.log_fp[within_reach]
    if menu.has_one_price:
        bought = reduce(np.add.outer, [np.arange(len(offer) + 1) for offer in offers])
        allowed = np.flatnonzero(bought == menu.most_seeds)
    else:
        spent = reduce(np.add.outer, [np.r_[0, np.cumsum(menu.costs[offer])] for offer in offers])
        allowed = np.flatnonzero(spent <= menu.limit)
    best_index = allowed[first_best(_relative(log_fp.ravel()[allowed]))]
    best_counts = np.unravel_index(best_index, log_fp.shape)
    best = np.concatenate([offer[:count] for offer, count in zip(offers, best_counts, strict=True)])
    # Where fp is all but 1, rounding may hide the gain of one more.
    return menu.take(np.arange(len(menu.costs)), start=np.sort(best))


def greedy_set(table: CountTable, menu: Menu) -> np.ndarray:
    """Give greedy's nodes, in the order in which it picks them.

    With costs, greedy by gain for cost can be arbitrarily bad. So it is run by plain gain too, and the better stands.
    """
    choices = [_greedy_by(table, menu, np.ones(len(menu.costs)))]
    if not menu.has_one_price:
        choices.append(_greedy_by(table, menu, menu.costs))
    counts = [table.classes.counts_of(menu.with_given(picks)) for picks in choices]
    return choices[first_best(_relative(_log_fp_of(table, np.array(counts))))]


def _greedy_by(table: CountTable, menu: Menu, divisors: np.ndarray) -> np.ndarray:
    """Pick the node with the highest gain over its divisor, until no node fits."""
    waiting = [offer[::-1].tolist() for offer in _offers(table, menu)]  # each class's next offer is its last entry
    counts = table.classes.counts_of(menu.given)
    one_more = np.eye(len(counts), dtype=np.int64)
    picks: list[int] = []
    left = menu.limit
    while True:
        fitting = sorted(nodes[-1] for nodes in waiting if nodes and menu.costs[nodes[-1]] <= left)
        if not fitting:
            return np.array(picks, np.int64)
        with_each = counts + one_more[table.classes.of_node[fitting]]
        values = _relative(_log_fp_of(table, np.vstack([counts, with_each])))
        gains = values[1:] - values[0]
        # Ties are judged relative to the values, so the gains are brought back to that scale.
        scaled_gains = gains * (divisors[fitting].min() / divisors[fitting])
        pick = fitting[first_best(values[0] + scaled_gains)]
        picks.append(pick)
        kind = table.classes.of_node[pick]
        waiting[kind].pop()
        counts[kind] += 1
        left -= menu.costs[pick]


def _offers(table: CountTable, menu: Menu) -> list[np.ndarray]:
    """Give each class's open members, cheapest first."""
    offers = []
    for members in table.classes.members:
        open_members = menu.open_among(members)
        offers.append(open_members[np.argsort(menu.costs[open_members], kind="stable")])
    return offers


def _log_fp_of(table: CountTable, counts: np.ndarray) -> np.ndarray:
    """Look up the states that the rows of ``counts`` describe."""
    return table.log_fp[tuple(counts.T)]


def _relative(log_fp: np.ndarray) -> np.ndarray:
    """Turn logarithms of fp into shares of the highest fp, which floats can hold however small that is."""
    if log_fp.max() == -np.inf:
        return np.zeros(len(log_fp))
    return np.exp(log_fp - log_fp.max())
