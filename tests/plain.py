"""Each update rule as the literature defines one step, slow and readable. It shares no code with the engine."""

import random

RULES = ("death-birth", "birth-death", "link", "fitness-at-death")


def step_chances(network, mutants, r, rule="death-birth", resident=None):
    """{(parent, node): the chance that in one step the node copies that parent}. ``r`` may be a list, by node.

    With a list of ``resident`` fitnesses, ``r`` has the mutants' own.
    """
    n, biases = network.n, list(r) if hasattr(r, "__len__") else [r] * network.n
    weights = network.in_weights.toarray().T.tolist()  # weights[v][u] lets u copy v
    arcs = [(v, u) for v in range(n) for u in range(n) if weights[v][u]]
    # Where the copier is picked first, one with no parent stays as it is. So does a parent that nobody copies.
    orphans = [u for u in range(n) if not any(row[u] for row in weights)]
    childless = [v for v in range(n) if not any(weights[v])]
    for idle in {"birth-death": childless, "link": []}.get(rule, orphans):
        weights[idle][idle] = 1
        arcs.append((idle, idle))
    fitness = [biases[v] if v in mutants else resident[v] if resident else 1 for v in range(n)]
    if rule == "death-birth":  # it is the dying node's own bias that favours its mutant parents
        bids = [[weights[v][u] * (biases[u] if v in mutants else 1) for v in range(n)] for u in range(n)]
        if resident:
            bids = [[weights[v][u] * fitness[v] for v in range(n)] for u in range(n)]
        return {(v, u): bids[u][v] / sum(bids[u]) / n for v, u in arcs}
    if rule == "birth-death":
        return {(v, u): fitness[v] / sum(fitness) * weights[v][u] / sum(weights[v]) for v, u in arcs}
    if rule == "link":
        total = sum(fitness[v] * weights[v][u] for v, u in arcs)
        return {(v, u): fitness[v] * weights[v][u] / total for v, u in arcs}
    assert rule == "fitness-at-death"
    frailty = [1 / each for each in fitness]
    return {(v, u): frailty[u] / sum(frailty) * weights[v][u] / sum(row[u] for row in weights) for v, u in arcs}


def mutant_chance(network, mutants, r, node):
    """Under death-birth: that the node, once chosen to die, is replaced by a mutant."""
    chances = step_chances(network, mutants, r)
    return network.n * sum(chance for (parent, child), chance in chances.items() if child == node and parent in mutants)


def run_once(network, seeds, r, rng: random.Random, rule="death-birth", known=None):
    """Whether the mutants took every node, and after how many steps one type did. ``known`` saves the chances."""
    mutants, steps, known = frozenset(seeds), 0, {} if known is None else known
    while 0 < len(mutants) < network.n:
        if mutants not in known:
            known[mutants] = step_chances(network, mutants, r, rule)
        ((parent, node),) = rng.choices(list(known[mutants]), list(known[mutants].values()))
        mutants = mutants | {node} if parent in mutants else mutants - {node}
        steps += 1
    return bool(mutants), steps
