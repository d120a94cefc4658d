"""The spread from the matrix exponential of the plain definition, and graphs that are not strongly connected."""

import numpy as np
from graphs import plain_chain
from scipy import linalg

import fixmax


def broken_digraph(n, seed, density=0.25):
    """Weighted, with loops. Node 0 has no parent, and the last node no copier."""
    rng = np.random.default_rng(seed)
    arcs = rng.random((n, n)) < density
    arcs[0, 1] = True
    arcs[:, 0] = False
    arcs[-1] = False
    return fixmax.load(arcs * 10 ** rng.uniform(-1, 1, (n, n)), directed=True, whole_graph=True)


def steps_in_a_unit(network, mutants, r, rule):
    """With no bias there are n. Otherwise there are more or fewer, as each rule's actors are quicker or slower."""
    fitness = np.where(mutants, r, 1.0)
    if rule == "link":
        weight_out = network.in_weights.toarray().sum(axis=0)
        return network.n * (fitness @ weight_out) / weight_out.sum()
    return {"death-birth": network.n, "birth-death": fitness.sum(), "fitness-at-death": (1 / fitness).sum()}[rule]


def mutant_chances(network, r, rule, horizon):
    """For each set of seeds and each node, the chance that the node is a mutant at the horizon."""
    is_mutant = np.arange(2**network.n)[:, None] >> np.arange(network.n) & 1
    speeds = np.array([steps_in_a_unit(network, mutants, r, rule) for mutants in is_mutant])
    generator = speeds[:, None] * (plain_chain(network, r, rule) - np.eye(len(speeds)))
    return linalg.expm(horizon * generator) @ is_mutant


def plain_shares(network, r, rule, horizon):
    return mutant_chances(network, r, rule, horizon).mean(axis=1)


def broom(leaves, weight):
    """The hub 2 copies node 0 by this weight and node 1 by the weight 1. The leaves copy the hub."""
    weights = np.zeros((leaves + 3, leaves + 3))
    weights[:2, 2] = weight, 1
    weights[2, 3:] = 1
    return fixmax.load(weights, directed=True, whole_graph=True)


def broom_share(leaves, weight, r, rule, horizon):
    """From node 0. Under a rule that picks the copier first, a leaf's chance does not depend on the other leaves."""
    assert rule in ("death-birth", "fitness-at-death")
    chances = mutant_chances(broom(1, weight), r, rule, horizon)[1]
    return (chances[:3].sum() + leaves * chances[3]) / (leaves + 3)


def influenced_chances(network, r, rule, horizon, seeds=(), committed=(), opposed=(), noise=(0, 0)):
    """Each node's chance of being a mutant, where some never change and the others also flip by themselves."""
    size = 2**network.n
    is_mutant = np.arange(size)[:, None] >> np.arange(network.n) & 1
    speeds = np.array([steps_in_a_unit(network, mutants, r, rule) for mutants in is_mutant])
    copying = speeds[:, None] * plain_chain(network, r, rule)
    generator = np.zeros((size, size))
    for state in range(size):
        for node in set(range(network.n)) - {*committed, *opposed}:
            generator[state, state ^ 1 << node] = copying[state, state ^ 1 << node] + noise[is_mutant[state, node]]
    generator -= np.diag(generator.sum(axis=1))
    start = sum(1 << node for node in {*seeds, *committed})
    if horizon < np.inf:
        return linalg.expm(horizon * generator)[start] @ is_mutant
    moves = np.eye(size) + generator / (1 + np.abs(generator).max())
    for _ in range(50):
        moves = moves @ moves
        moves /= moves.sum(axis=1, keepdims=True)
    return moves[start] @ is_mutant
