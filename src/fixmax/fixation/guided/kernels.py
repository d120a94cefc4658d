"""Guided runs, compiled.

The guide gives each node a *pull* θ. A set of mutants has the *level* Θ, the sum of their pulls, and the *promise*
e^Θ - 1. A guided run makes each flip at its true rate, times the promise after the flip over the promise before.
So it is drawn towards fixation, and never dies out. To make up for that, each flip multiplies the run's weight by
the total guided rate over the total true rate.

Under a perfect guide those two totals are equal. Where the guided one is far larger, the guide is wrong about what a
flip is worth. The *misfit* of a run adds up such excesses.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fixmax.runtime.compiled import call, inlined, kernel
from fixmax.runtime.draws import ONE, U64, Word, next_uniform, seldom, stopped

# A node's row in ``Run.nodes``: its true rate, and what each unit of that adds to the three sums of ``Totals``.
_RATE, _KEPT, _GAINED, _LOST = range(4)
_CANCELLATION = 1e-6  # a running sum that has shrunk by this much has lost digits, and is added up anew
WORK_IN_A_DRAW = 16  # work is counted in events of the dual
_MISFIT_RATIO = 1.75  # of the two totals; sound guides were seen to reach 1.5, and misleading ones to stay under 2
_HIGH_LEVEL = 37.0  # from here on, e^Θ - 1 equals e^Θ in floating point


class Terrain(NamedTuple):
    """Who copies whom, and the guide. Shares are whole numbers, so that adding and removing them leaves no residue."""

    offsets: np.ndarray  # row v lists the nodes that can copy v
    copiers: np.ndarray
    shares: np.ndarray  # by arc: of its copier's weight from residents, and of that from mutants
    whole_shares: np.ndarray  # for each node, the sum of the former over its parents
    share_weights: np.ndarray  # by node and type: the weight that a share of 1 stands for
    flip_rate: Any
    pulls: np.ndarray
    factors: np.ndarray  # by node and type: the last three columns of its row
    block_bits: np.uint64  # a block has 2^block_bits nodes, and a section as many blocks
    has_plain_ending: bool  # the last few flips may misfit as they do on the complete graph


class Run(NamedTuple):
    """What is derived from the mutants. Sums by block and by section make it quick to draw a node by its rate."""

    held: np.ndarray  # by node and type: the shares of its parents of that type
    nodes: np.ndarray
    blocks: np.ndarray
    sections: np.ndarray


class Totals(NamedTuple):
    """With c = 1 / (e^Θ - 1), the true rates sum to kept + lost, and the guided ones to kept + (1 + c)·gained - c·lost.

    A resident keeps its rate q, and gains q·(e^θ - 1). A mutant keeps q·e^-θ, and loses the rest.
    """

    kept: float
    gained: float
    lost: float


@kernel
def run_group(
    terrain: Terrain,
    types: np.ndarray,
    log_weights: np.ndarray,
    levels: np.ndarray,
    most_work: int,
    rng: Word,
    stop: np.ndarray,
) -> tuple[float, int, float]:
    """Take each row of ``types`` through the levels. Gives the log of the mean weight, the work, and the summed misfit.

    The first is not a number if the group was stopped, or needed more than ``most_work``.
    """
    runs, n = types.shape
    blocks = (n >> terrain.block_bits) + 1
    run = Run(
        np.empty((n, 2), np.int64),
        np.empty((n, 4)),
        np.empty((blocks, 2)),
        np.empty(((blocks >> terrain.block_bits) + 1, 2)),
    )
    spare, weights = np.empty_like(types), np.empty(runs)
    work = 0
    misfit = 0.0
    for level in levels:
        # Runs with uneven weights are replaced by copies of the heavy ones, which keeps the mean weight.
        if _even_share(log_weights, weights) < 0.5:
            rng, log_mean = _resample(types, spare, weights, rng), _log_mean(log_weights, weights)
            types, spare = spare, types
            for index in range(runs):
                log_weights[index] = log_mean
        for index in range(runs):
            rng, log_weight, taken, own_misfit = _climb(terrain, run, types[index], level, most_work - work, rng, stop)
            log_weights[index] += log_weight
            work += taken
            misfit += own_misfit
            if work >= most_work or stopped(stop):
                return np.nan, work, misfit
    _even_share(log_weights, weights)
    return _log_mean(log_weights, weights), work, misfit


@kernel
def place_at_random(types: np.ndarray, order: np.ndarray, appeals: np.ndarray, k: int, rng: Word) -> np.ndarray:
    """Give each row k mutants, favouring nodes by their appeal. Gives the log weights that make the choice uniform."""
    n, log_weights, later = len(order), np.zeros(len(types)), np.zeros(len(order))
    for place in range(n - 2, -1, -1):
        later[place] = later[place + 1] + appeals[place + 1]
    for row in range(len(types)):
        needed = k
        for place in range(n):
            fair = chance = needed / (n - place)
            if 0 < fair < 1:
                # The odds that would be right if all the later nodes were alike.
                odds = appeals[place] * needed * (n - place - 1) / (n - place - needed)
                chance = min(odds / (odds + later[place]), 1 - _CANCELLATION) if odds > 0 else fair
            rng, uniform = next_uniform(rng)
            if uniform < chance:
                types[row, order[place]], needed = 1, needed - 1
                log_weights[row] += math.log(fair / chance)
            else:
                log_weights[row] += math.log((1 - fair) / (1 - chance))
    return log_weights


@inlined
def _even_share(log_weights: np.ndarray, weights: np.ndarray) -> float:
    """The effective number of runs, as a share of all. Fills in their weights, relative to the heaviest."""
    heaviest, total, squares = -np.inf, 0.0, 0.0
    for log_weight in log_weights:
        heaviest = max(heaviest, log_weight)
    for index in range(len(weights)):
        weights[index] = math.exp(log_weights[index] - heaviest)
        total, squares = total + weights[index], squares + weights[index] ** 2
    return total**2 / squares / len(weights)


@inlined
def _log_mean(log_weights: np.ndarray, weights: np.ndarray) -> float:
    heaviest, total = -np.inf, 0.0
    for index in range(len(weights)):
        heaviest, total = max(heaviest, log_weights[index]), total + weights[index]
    return heaviest + math.log(total / len(weights))


@inlined
def _resample(types: np.ndarray, copies: np.ndarray, weights: np.ndarray, rng: Word) -> Word:
    """Systematically: evenly spaced marks, from a random offset, along the weights laid end to end."""
    total = 0.0
    for weight in weights:
        total += weight
    rng, offset = next_uniform(rng)
    parent, reached = 0, weights[0]
    for child in range(len(weights)):
        while reached < (child + offset) * total / len(weights) and parent < len(weights) - 1:
            parent += 1
            reached += weights[parent]
        for node in range(types.shape[1]):
            copies[child, node] = types[parent, node]
    return rng


@inlined
def _climb(
    terrain: Terrain, run: Run, types: np.ndarray, goal: float, most_work: int, rng: Word, stop: np.ndarray
) -> tuple[Word, float, int, float]:
    """Run until the level reaches the goal, or the mutants fix. Gives the log weight, the work and the misfit."""
    misfit = 0.0
    log_weight, work, count, level = 0.0, 0, 0, 0.0
    for node in range(len(types)):
        count, level = count + types[node], level + types[node] * terrain.pulls[node]
    totals, weight, true_peak, drawn_peak = Totals(0.0, 0.0, 0.0), 1.0, np.inf, np.inf
    while count < len(types) and level < goal and work < most_work and not stopped(stop):
        c = 0.0 if level > _HIGH_LEVEL else 1 / math.expm1(level)
        true, drawn = totals.kept + totals.lost, totals.kept + (1 + c) * totals.gained
        if seldom(true < _CANCELLATION * true_peak or drawn < _CANCELLATION * drawn_peak):
            totals, true_peak, drawn_peak = _load(terrain, run, types), 0.0, 0.0
            work += len(types) + len(terrain.copiers) // 8
            continue
        true_peak, drawn_peak = max(true_peak, true), max(drawn_peak, drawn)
        rng, uniform = next_uniform(rng)
        node, is_real = _draw(terrain, run, uniform * drawn, c)
        work += WORK_IN_A_DRAW
        if is_real and count > types[node]:
            weight *= (drawn - c * totals.lost) / true
            if seldom(not _CANCELLATION < weight < 1 / _CANCELLATION):  # long before it could overflow
                log_weight, weight = log_weight + math.log(weight), 1.0
            # Without c, which is large for any guide while the seeds are few and weak.
            ratio = (totals.kept + totals.gained) / true
            if seldom(ratio > _MISFIT_RATIO):
                if terrain.has_plain_ending:
                    residents = len(types) - count
                    ratio *= (residents - 1) / residents
                misfit += ratio - 1 if ratio > _MISFIT_RATIO else 0.0
            step = -1 if types[node] else 1
            count, level = count + step, level + step * terrain.pulls[node]
            totals = _flip(terrain, run, types, node, totals)
            work += int(np.int64(terrain.offsets[node + ONE] - terrain.offsets[node])) // 2
    return rng, log_weight + math.log(weight), work, misfit


@inlined
def _load(terrain: Terrain, run: Run, types: np.ndarray) -> Totals:
    for node in range(len(types)):
        run.held[node, 0], run.held[node, 1] = terrain.whole_shares[node], 0
    for sums in run.blocks, run.sections:
        for index in range(len(sums)):
            sums[index, 0] = sums[index, 1] = 0.0
    for node in range(U64(len(types))):
        if types[node]:
            for arc in range(U64(terrain.offsets[node]), U64(terrain.offsets[node + ONE])):
                _pass_shares(terrain, run, arc, 1)
    totals = Totals(0.0, 0.0, 0.0)
    for node in range(U64(len(types))):
        _set_type(terrain, run, node, types[node])
        totals = _set_rate(terrain, run, node, _rate(terrain, run, types, node), totals)
    return totals


@inlined
def _draw(terrain: Terrain, run: Run, left: float, c: float) -> tuple[Word, bool]:
    """The node at this point of the rates laid end to end, and whether it flips.

    The sums overstate a mutant's guided rate by c·lost, so in that part of its stretch nothing happens.
    """
    bits, blocks = terrain.block_bits, U64(len(run.blocks))
    section, left = _find(run.sections, U64(0), U64(len(run.sections)), left, 1 + c)
    block, left = _find(run.blocks, section << bits, min((section + ONE) << bits, blocks), left, 1 + c)
    for node in range(block << bits, min((block + ONE) << bits, U64(len(run.nodes)))):
        rate = run.nodes[node, _RATE]
        left -= rate * (run.nodes[node, _KEPT] + (1 + c) * run.nodes[node, _GAINED])
        if left < 0:
            return node, -left > c * rate * run.nodes[node, _LOST]
    return U64(0), False  # rounding has left the point past the end


@inlined
def _find(sums: np.ndarray, first: Word, end: Word, left: float, boost: float) -> tuple[Word, float]:
    for index in range(first, end - ONE):
        part = sums[index, 0] + boost * sums[index, 1]
        if left < part:
            return index, left
        left -= part
    return end - ONE, left


@inlined
def _flip(terrain: Terrain, run: Run, types: np.ndarray, node: Word, totals: Totals) -> Totals:
    totals = _set_rate(terrain, run, node, 0.0, totals)
    types[node] ^= 1
    _set_type(terrain, run, node, types[node])
    step = 2 * np.int64(types[node]) - 1
    for arc in range(U64(terrain.offsets[node]), U64(terrain.offsets[node + ONE])):
        copier = U64(terrain.copiers[arc])
        _pass_shares(terrain, run, arc, step)
        totals = _set_rate(terrain, run, copier, _rate(terrain, run, types, copier), totals)
    return _set_rate(terrain, run, node, _rate(terrain, run, types, node), totals)


@inlined
def _pass_shares(terrain: Terrain, run: Run, arc: Word, step: int) -> None:
    """The arc's parent has turned mutant, or with a step of -1 resident."""
    copier = U64(terrain.copiers[arc])
    run.held[copier, 0] -= step * terrain.shares[arc, 0]
    run.held[copier, 1] += step * terrain.shares[arc, 1]


@inlined
def _rate(terrain: Terrain, run: Run, types: np.ndarray, node: Word) -> float:
    own = U64(types[node])
    alike = run.held[node, own] * terrain.share_weights[node, own]
    return call(terrain.flip_rate, alike, run.held[node, own ^ ONE] * terrain.share_weights[node, own ^ ONE])


@inlined
def _set_type(terrain: Terrain, run: Run, node: Word, is_mutant: np.uint8) -> None:
    run.nodes[node, _RATE] = 0.0
    for column in range(3):
        run.nodes[node, _KEPT + column] = terrain.factors[node, is_mutant, column]


@inlined
def _set_rate(terrain: Terrain, run: Run, node: Word, rate: float, totals: Totals) -> Totals:
    change = rate - run.nodes[node, _RATE]
    kept, gained, lost = (
        change * run.nodes[node, _KEPT],
        change * run.nodes[node, _GAINED],
        change * run.nodes[node, _LOST],
    )
    block = node >> terrain.block_bits
    section = block >> terrain.block_bits
    run.nodes[node, _RATE] = rate
    run.blocks[block, 0] += kept
    run.blocks[block, 1] += gained
    run.sections[section, 0] += kept
    run.sections[section, 1] += gained
    return Totals(totals.kept + kept, totals.gained + gained, totals.lost + lost)
