"""The flip rates of one guided run: keeps them up to date as nodes flip, and draws the next flip. Mostly compiled.

Every flip changes the level Θ, and with it the guided rate of every node. To avoid visiting them all, a rate is split
into parts that do not depend on Θ. Let q be a node's true rate, θ its pull, and c = 1 / (e^Θ - 1), one over the
promise. Then q · h(after) / h(before) comes to

    guided rate = base + (1 + c) · extra - c · withheld,        true rate = base + withheld,

                 base        extra           withheld
    a resident   q           q · (e^θ - 1)   0
    a mutant     q · e^-θ    0               q · (1 - e^-θ)

So the guide adds *extra* rate to gains, and *withholds* some from losses. The three parts are summed over the nodes,
and a flip changes them only at the node itself and at its *copiers*, the nodes that have it as a parent.

A flip is drawn by rejection. A node is proposed by its *proposal rate*, base + (1 + c) · extra, and the part
c · withheld of that is rejected. To find the node quickly, nodes are summed in *blocks*, and blocks in *sections*.

A type is 0 for a resident and 1 for a mutant, also as an index.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.process import Process
from fixmax.matrices import of_each_copier, row_shares, row_sums
from fixmax.network import Network
from fixmax.runtime.compiled import as_argument, call, inlined
from fixmax.runtime.draws import ONE, U64, Word

_WHOLE_SHARE = 2.0**62  # the integer that stands for all the weight into a node
# The columns of ``RunRates.nodes``: a node's true rate q, and its three parts as multiples of q.
_RATE = 0
_BASE = 1
_EXTRA = 2
_WITHHELD = 3


class RateTables(NamedTuple):
    """All that the rates are computed from and that no run changes: the graph, the update rule and the guide.

    An *arc* leads from a parent to a copier. Its *share* is its part of the weight into the copier. Shares are
    integers, so that adding and removing them leaves no rounding error.
    """

    offsets: np.ndarray  # the arcs from the parent v are those from offsets[v] up to offsets[v + 1]
    copiers: np.ndarray  # by arc
    shares: np.ndarray  # by arc and the parent's type
    whole_shares: np.ndarray  # by node: the sum of its parents' shares, if all are residents
    share_weights: np.ndarray  # by node and its parents' type: the weight that a share of 1 stands for
    flip_rate: Any  # the rule's function, from the weights of like and unlike parents to the true rate
    pulls: np.ndarray
    factors: np.ndarray  # by node and type: base, extra and withheld, as multiples of the true rate
    block_bits: np.uint64  # a block has 2^block_bits nodes, and a section as many blocks
    has_plain_ending: bool  # see ``_has_plain_ending``


class RunRates(NamedTuple):
    """The rates of the run that is being advanced. They all follow from the types of its nodes."""

    parent_shares: np.ndarray  # by node and type: the summed shares of its parents of that type
    nodes: np.ndarray  # a row for each node, with the columns named above
    blocks: np.ndarray  # a row for each block: the sums of base and of extra
    sections: np.ndarray  # the same for each section


class RateSums(NamedTuple):
    """The three parts of the rates, each summed over all nodes."""

    base: float
    extra: float
    withheld: float


def rate_tables(process: Process, pulls: np.ndarray) -> RateTables:
    """Lay out a process and a guide for the compiled code."""
    weights_by_type = process.weights[::-1]  # residents first
    graph = process.drift.rates  # a row for each copier, and a column for each parent
    fractions = np.column_stack([row_shares(weights) for weights in weights_by_type])
    shares = (fractions * _WHOLE_SHARE).astype(np.int64)
    weight_into = np.column_stack([row_sums(weights) for weights in weights_by_type])
    by_parent = np.argsort(graph.indices, kind="stable")

    zeros = np.zeros(process.n)
    resident_factors = [np.ones(process.n), np.expm1(pulls), zeros]
    mutant_factors = [np.exp(-pulls), zeros, -np.expm1(-pulls)]
    factors = np.array([resident_factors, mutant_factors])

    return RateTables(
        offsets=np.r_[0, np.cumsum(np.bincount(graph.indices))].astype(np.uint32),
        copiers=of_each_copier(graph, np.arange(process.n, dtype=np.uint32))[by_parent],
        shares=shares[by_parent],
        whole_shares=np.add.reduceat(shares[:, 0], graph.indptr[:-1]),
        share_weights=weight_into / _WHOLE_SHARE,
        flip_rate=as_argument(process.rule.flip_rate),
        pulls=pulls,
        factors=np.ascontiguousarray(factors.transpose(2, 0, 1)),
        # About as many sections as there are blocks in a section, and nodes in a block.
        block_bits=np.uint64(math.ceil(math.log2(process.n) / 3)),
        has_plain_ending=_has_plain_ending(process.network),
    )


def _has_plain_ending(network: Network) -> bool:
    """Tell whether a run's last flips may misfit as they do on the complete graph, without that being a warning sign.

    With j residents left, the guided rates there are j / (j - 1) times the true ones, though the guide is sound. That
    is harmless on any undirected, unweighted graph: a loss leaves two adjacent residents, which are as hard to win back
    as the guide believes.
    """
    weights = network.in_weights
    is_unweighted = np.ptp(weights.data) == 0
    return bool(is_unweighted and (weights != weights.T).nnz == 0)


@inlined
def load_rates(tables: RateTables, rates: RunRates, types: np.ndarray) -> RateSums:
    """Fill ``rates`` from scratch for a run with these types, and give their sums."""
    # Begin as if all nodes were residents, and then turn the mutants.
    for node in range(len(types)):
        rates.parent_shares[node, 0] = tables.whole_shares[node]
        rates.parent_shares[node, 1] = 0
    for partial_sums in rates.blocks, rates.sections:
        for index in range(len(partial_sums)):
            partial_sums[index, 0] = 0.0
            partial_sums[index, 1] = 0.0
    for node in range(U64(len(types))):
        if types[node]:
            for arc in range(U64(tables.offsets[node]), U64(tables.offsets[node + ONE])):
                _move_share(tables, rates, arc, 1)
    sums = RateSums(0.0, 0.0, 0.0)
    for node in range(U64(len(types))):
        _set_type(tables, rates, node, types[node])
        sums = _set_rate(tables, rates, node, _true_rate(tables, rates, types, node), sums)
    return sums


@inlined
def propose_flip(tables: RateTables, rates: RunRates, point: float, c: float) -> tuple[Word, bool]:
    """Find the node at this point of the proposal rates laid end to end, and tell whether its flip is accepted."""
    bits = tables.block_bits
    block_count = U64(len(rates.blocks))
    section, point = _find_row(rates.sections, U64(0), U64(len(rates.sections)), point, 1 + c)
    end_block = min((section + ONE) << bits, block_count)
    block, point = _find_row(rates.blocks, section << bits, end_block, point, 1 + c)
    end_node = min((block + ONE) << bits, U64(len(rates.nodes)))
    for node in range(block << bits, end_node):
        rate = rates.nodes[node, _RATE]
        point -= rate * (rates.nodes[node, _BASE] + (1 + c) * rates.nodes[node, _EXTRA])
        if point < 0:
            rejected_stretch = c * rate * rates.nodes[node, _WITHHELD]  # at the end of this node's stretch
            return node, -point > rejected_stretch
    return U64(0), False  # rounding has left the point past the end


@inlined
def _find_row(partial_sums: np.ndarray, first: Word, end: Word, point: float, boost: float) -> tuple[Word, float]:
    """Find the block or section in which the point lies, and how far into it. ``boost`` is 1 + c."""
    for index in range(first, end - ONE):
        proposal_rate = partial_sums[index, 0] + boost * partial_sums[index, 1]
        if point < proposal_rate:
            return index, point
        point -= proposal_rate
    return end - ONE, point


@inlined
def flip(tables: RateTables, rates: RunRates, types: np.ndarray, node: Word, sums: RateSums) -> RateSums:
    """Change a node's type, update its rate and those of its copiers, and give the new sums."""
    sums = _set_rate(tables, rates, node, 0.0, sums)  # take it out of the sums while it has its old factors
    types[node] ^= 1
    _set_type(tables, rates, node, types[node])
    step = 2 * np.int64(types[node]) - 1
    for arc in range(U64(tables.offsets[node]), U64(tables.offsets[node + ONE])):
        copier = U64(tables.copiers[arc])
        _move_share(tables, rates, arc, step)
        sums = _set_rate(tables, rates, copier, _true_rate(tables, rates, types, copier), sums)
    return _set_rate(tables, rates, node, _true_rate(tables, rates, types, node), sums)


@inlined
def _move_share(tables: RateTables, rates: RunRates, arc: Word, step: int) -> None:
    """Record at an arc's copier that the parent has turned mutant (a step of 1) or resident (a step of -1)."""
    copier = U64(tables.copiers[arc])
    rates.parent_shares[copier, 0] -= step * tables.shares[arc, 0]
    rates.parent_shares[copier, 1] += step * tables.shares[arc, 1]


@inlined
def _true_rate(tables: RateTables, rates: RunRates, types: np.ndarray, node: Word) -> float:
    """Compute the rate at which the update rule flips a node, from the types of its parents."""
    own_type = U64(types[node])
    other_type = own_type ^ ONE
    alike = rates.parent_shares[node, own_type] * tables.share_weights[node, own_type]
    unlike = rates.parent_shares[node, other_type] * tables.share_weights[node, other_type]
    return call(tables.flip_rate, alike, unlike)


@inlined
def _set_type(tables: RateTables, rates: RunRates, node: Word, is_mutant: np.uint8) -> None:
    """Give a node the factors of this type, and a rate of 0. It must not be in any sum."""
    rates.nodes[node, _RATE] = 0.0
    for part in range(3):
        rates.nodes[node, _BASE + part] = tables.factors[node, is_mutant, part]


@inlined
def _set_rate(tables: RateTables, rates: RunRates, node: Word, rate: float, sums: RateSums) -> RateSums:
    """Set a node's true rate, pass the change on to its block and its section, and give the new sums."""
    change = rate - rates.nodes[node, _RATE]
    base = change * rates.nodes[node, _BASE]
    extra = change * rates.nodes[node, _EXTRA]
    withheld = change * rates.nodes[node, _WITHHELD]
    block = node >> tables.block_bits
    section = block >> tables.block_bits
    rates.nodes[node, _RATE] = rate
    rates.blocks[block, 0] += base
    rates.blocks[block, 1] += extra
    rates.sections[section, 0] += base
    rates.sections[section, 1] += extra
    return RateSums(sums.base + base, sums.extra + extra, sums.withheld + withheld)
