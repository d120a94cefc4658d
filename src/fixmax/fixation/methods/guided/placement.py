"""Gives each run of a group its first mutants and its first weight.

A run's first weight is the promise of its seeds, the factor h(seeds) in the formula for fp. Random seeds are drawn anew
for each run. The few promising ones make up most of the mean fp, so importance sampling is used here too: they are
drawn more often than is fair, at a weight that is lower by as much. A node's *appeal* says how much it is favoured.
"""

import math

import numpy as np
from scipy import special

from fixmax.fixation.model.starts import RandomSeeds, Seeds, sum_over
from fixmax.runtime.compiled import kernel
from fixmax.runtime.draws import Word, next_uniform

_HIGHEST_CHANCE = 1 - 1e-6  # of taking a node; every set must stay possible, or the estimate would be biased


def log_promise(level: float) -> float:
    """Compute log(e^level - 1), without overflow at a high level."""
    return level + math.log(-math.expm1(-level))


def place_seeds(seeds: Seeds, pulls: np.ndarray, runs: int, word: np.uint64) -> tuple[np.ndarray, np.ndarray]:
    """Give the types, a row for each run with 1 for a mutant, and the logarithm of each run's first weight."""
    n = len(pulls)
    types = np.zeros((runs, n), np.uint8)

    # Given seeds: all runs start alike.
    if not isinstance(seeds, RandomSeeds):
        types[:, seeds] = 1
        return types, np.full(runs, log_promise(sum_over(seeds, pulls)))

    # One seed, with a chance for each node. It is drawn by chance times promise, which leaves all runs the same weight.
    if seeds.chances is not None:
        log_appeals = np.log(seeds.chances) + pulls + np.log(-np.expm1(-pulls))
        log_total = special.logsumexp(log_appeals)
        nodes = np.random.default_rng(word).choice(n, runs, p=np.exp(log_appeals - log_total))
        types[np.arange(runs), nodes] = 1
        return types, np.full(runs, log_total)

    # k uniform seeds. A node's appeal is in proportion to the promise that it has with k - 1 average others.
    level_of_others = (seeds.k - 1) * float(pulls.sum()) / n
    appeals = np.exp(pulls - pulls.max()) * -np.expm1(-pulls - level_of_others)
    order = np.argsort(-appeals, kind="stable")
    log_corrections = _place_by_appeal(types, order, appeals[order], seeds.k, ~word)  # the runs use the word itself
    levels = np.einsum("ij,j->i", types, pulls)
    return types, log_corrections + levels + np.log(-np.expm1(-levels))


@kernel
def _place_by_appeal(types: np.ndarray, order: np.ndarray, appeals: np.ndarray, k: int, rng: Word) -> np.ndarray:
    """Give each row of ``types`` k mutants, by going through the nodes in ``order`` and taking or skipping each.

    ``appeals`` is in that order too. For each row, return the log of its set's uniform chance over its actual chance.
    """
    n = len(order)
    log_corrections = np.zeros(len(types))
    later_appeal = np.zeros(n)
    for place in range(n - 2, -1, -1):
        later_appeal[place] = later_appeal[place + 1] + appeals[place + 1]
    for row in range(len(types)):
        needed = k
        for place in range(n):
            fair_chance = needed / (n - place)
            chance = fair_chance
            if 0 < fair_chance < 1:
                # Multiply the fair odds by this node's appeal over the mean appeal of the later nodes. Any chance would
                # do, since the correction below makes up for it.
                odds = appeals[place] * needed * (n - place - 1) / (n - place - needed)
                if odds > 0:
                    chance = min(odds / (odds + later_appeal[place]), _HIGHEST_CHANCE)
            rng, uniform = next_uniform(rng)
            if uniform < chance:
                types[row, order[place]] = 1
                needed -= 1
                log_corrections[row] += math.log(fair_chance / chance)
            else:
                log_corrections[row] += math.log((1 - fair_chance) / (1 - chance))
    return log_corrections
