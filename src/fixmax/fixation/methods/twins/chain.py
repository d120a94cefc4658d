"""The process on the counts of its twins, seen only at its flips. A flip leads one level up, or one level down."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fixmax.fixation.methods.twins.classes import lumped, twins_of
from fixmax.fixation.model.process import Process


class Flips(NamedTuple):
    """The flips from one level to a level next to it. Both arrays have a row for each state, and a column by class."""

    chances: np.ndarray  # that the next flip is this one; 0 if the class is full, or empty
    targets: np.ndarray  # the place, within its own level, of the state that it leads to

    def mean_of(self, values: np.ndarray) -> np.ndarray:
        """Sum, for each state, its flips' chances times the values of their targets."""
        return (self.chances * values[self.targets]).sum(axis=1)


class Level(NamedTuple):
    """The states with one number of mutants."""

    states: np.ndarray  # their indices in a flattened array that has an axis for each class
    up: Flips
    down: Flips
    waits: np.ndarray  # the mean steps until the next flip


def levels_of(process: Process) -> list[Level]:
    """Give the levels from no mutants to all. The first and the last are absorbing, and their flips mean nothing."""
    classes = twins_of(process)
    shape = tuple(classes.sizes + 1)
    all_counts = np.indices(shape).reshape(len(shape), -1).T
    totals = all_counts.sum(axis=1)
    states = np.argsort(totals, kind="stable")
    mutants = all_counts[states]
    residents = classes.sizes - mutants

    # Where each flip leads.
    widths = np.bincount(totals)
    starts = np.cumsum(widths) - widths
    places = np.empty_like(states)
    places[states] = np.arange(len(states)) - np.repeat(starts, widths)
    strides = len(states) // np.cumprod(shape)
    up_targets = places[np.where(residents > 0, states[:, None] + strides, 0)]
    down_targets = places[np.where(mutants > 0, states[:, None] - strides, 0)]

    # How likely it is.
    as_mutants, as_residents = process.weights
    alike_for_mutant, unlike_for_resident = _summed_weights(process, as_mutants, mutants)
    alike_for_resident, unlike_for_mutant = _summed_weights(process, as_residents, residents)
    gains = np.where(residents > 0, residents * process.rule.flip_rate(alike_for_resident, unlike_for_resident), 0)
    losses = np.where(mutants > 0, mutants * process.rule.flip_rate(alike_for_mutant, unlike_for_mutant), 0)
    flip_rates = gains.sum(axis=1) + losses.sum(axis=1)
    gains /= flip_rates[:, None]
    losses /= flip_rates[:, None]

    as_mutant, as_resident = process.step_rates
    step_rates = mutants @ as_mutant[classes.first_members] + residents @ as_resident[classes.first_members]
    waits = step_rates / flip_rates

    levels = []
    for start, width in zip(starts.tolist(), widths.tolist(), strict=True):
        rows = slice(start, start + width)
        up = Flips(gains[rows], up_targets[rows])
        down = Flips(losses[rows], down_targets[rows])
        levels.append(Level(states[rows], up, down, waits[rows]))
    return levels


def _summed_weights(process: Process, weights: sparse.csr_array, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sum the weights of a node's parents of one type: for a node of that type, and for one of the other type.

    ``counts`` says how many nodes of that type each class holds. It and the results have a row for each state.
    """
    by_class, loops = lumped(process, weights)
    between = by_class.toarray()
    within = between.diagonal().copy()
    np.fill_diagonal(between, 0)
    from_other_classes = counts @ between.T
    for_same_type = from_other_classes + within * np.maximum(counts - 1, 0) + loops
    for_other_type = from_other_classes + within * counts
    return for_same_type, for_other_type
