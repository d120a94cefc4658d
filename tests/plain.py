"""The process as the paper defines it, slow and readable. The kernels and solvers are tested against it."""

import random
from collections.abc import Iterable

from fixmax.network import Network


def birth_weights(network: Network, mutants: set[int], r: float, node: int) -> dict[int, float]:
    """Fitness times weight, for each in-neighbour that ``node`` could copy."""
    matrix = network.in_weights
    arcs = range(matrix.indptr[node], matrix.indptr[node + 1])
    weights = {int(matrix.indices[arc]): float(matrix.data[arc]) for arc in arcs}
    return {parent: weight * (r if parent in mutants else 1) for parent, weight in weights.items()}


def mutant_chance(network: Network, mutants: set[int], r: float, node: int) -> float:
    """The chance that ``node``, once chosen to die, is replaced by a mutant."""
    weights = birth_weights(network, mutants, r, node)
    return sum(weight for parent, weight in weights.items() if parent in mutants) / sum(weights.values())


def run_once(network: Network, seeds: Iterable[int], r: float, rng: random.Random) -> tuple[bool, int]:
    """Whether the mutants took every node, and after how many steps one type did."""
    mutants, steps = set(seeds), 0
    while 0 < len(mutants) < network.n:
        node = rng.randrange(network.n)
        weights = birth_weights(network, mutants, r, node)
        (parent,) = rng.choices(list(weights), list(weights.values()))
        if parent in mutants:
            mutants.add(node)
        else:
            mutants.discard(node)
        steps += 1
    return bool(mutants), steps
