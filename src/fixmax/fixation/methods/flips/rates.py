"""The flip rates of one run: keeps them up to date as nodes flip, and draws the next flip. Mostly compiled.

A flip changes the rates only of the node itself and of its *copiers*, the nodes that have it as a parent. To draw a
node by its rate quickly, the rates are summed in *blocks*, and the blocks in *sections*. Strictly it is a *slot* that
has a rate, which is a node or some of its twins: see ``slots.py``.

**With a guide** (see ``guided/``), every flip changes the level Θ, and with it the guided rate of every node. To avoid
visiting them all, a rate is split into parts that do not depend on Θ. Let q be a node's true rate, θ its pull, and
c = 1 / (e^Θ - 1), one over the promise. Then q · h(after) / h(before) comes to

    guided rate = base + (1 + c) · extra - c · withheld,        true rate = base + withheld,

                 base        extra           withheld
    a resident   q           q · (e^θ - 1)   0
    a mutant     q · e^-θ    0               q · (1 - e^-θ)

So the guide adds *extra* rate to gains, and *withholds* some from losses. A flip is drawn by rejection. A node is
proposed by its *proposal rate*, base + (1 + c) · extra, and the part c · withheld of that is rejected.

**With no guide**, the base is the whole rate. The compiler knows which case it has, and leaves out the other's code.

A type is 0 for a resident and 1 for a mutant, also as an index.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fixmax.fixation.methods.flips.slots import Slots
from fixmax.fixation.model.process import Process, kept
from fixmax.matrices import of_each_copier, row_shares, row_sums, scaled, with_entries
from fixmax.runtime.compiled import as_argument, call, inlined
from fixmax.runtime.draws import ONE, U64, Word

WORK_IN_A_PROPOSAL = 16  # the events that it takes to propose one flip
CANCELLATION = 1e-6  # a running sum that has shrunk to this share of its peak has lost digits, and is added up anew

_WHOLE_SHARE = 2.0**62  # the integer that stands for all the weight into a node
_SMALLEST_SHARE = 1e-15  # of the weight into a node; as such an integer, an edge with less would lose its digits
# The columns of ``RunRates.slots``: the true rate q and, with a guide, its three parts as multiples of q.
_RATE = 0
_BASE = 1
_EXTRA = 2
_WITHHELD = 3
_SIGNED = 1  # with no guide: the true rate, negative for a mutant


class RateTables(NamedTuple):
    """All that the rates are computed from and that no run changes: the graph, the update rule and any guide.

    An *arc* leads from a parent to a copier. Its *share* is its part of the weight into the copier. Shares are
    integers, so that adding and removing them leaves no rounding error, in which a weak edge would drown.
    """

    offsets: np.ndarray  # the arcs from the parent v are those from offsets[v] up to offsets[v + 1]
    copiers: np.ndarray  # by arc
    shares: np.ndarray  # by arc and the parent's type
    first_parent_shares: np.ndarray  # ``RunRates.parent_shares`` while all nodes are residents
    share_weights: np.ndarray  # by slot and its parents' type: the weight that a share of 1 stands for
    flip_rate: Any  # the rule's function, from the weights of like and unlike parents to the true rate
    block_bits: np.uint64  # a block has 2^block_bits slots, and a section as many blocks
    is_guided: Any  # a function that says so, since the compiler can see through a function and not through a value
    factors: np.ndarray  # with a guide, by slot and type: base, extra and withheld, as multiples of the true rate
    levels: np.ndarray  # by slot: what one mutant there adds to a run's level


class RunRates(NamedTuple):
    """The rates of the run that is being advanced. They all follow from the types and the members of its slots."""

    parent_shares: np.ndarray  # by slot and type: the summed shares of a member's parents of that type
    slots: np.ndarray  # a row for each slot, with the columns named above
    blocks: np.ndarray  # a row for each block: the sum of base, and then that of extra or the two drifts
    sections: np.ndarray  # the same for each section
    members: np.ndarray  # how many nodes each slot holds
    is_touched: np.ndarray  # with no guide: for each block, whether its sum has changed since ``add_up``
    may_hold_mutants: np.ndarray  # with no guide: set for each block that gains one, so that they can be found again


class RateSums(NamedTuple):
    """The three parts of the rates, each summed over all slots. With no guide, also how fast the mutants gain."""

    base: float
    extra: float
    withheld: float
    level_drift: float
    mutant_drift: float


NO_RATES = RateSums(0.0, 0.0, 0.0, 0.0, 0.0)


@kept
def has_no_faint_edge(process: Process) -> bool:
    """Tell whether every edge is heavy enough for the rates to keep track of it."""
    rates = process.demes.for_one_parent(process.drift.rates).data
    least_possible_share = rates.min() / rates.max() / process.n * np.min(process.r) / np.max(process.r)
    if least_possible_share >= _SMALLEST_SHARE:  # the usual case, and quicker to see
        return True
    shares = (with_entries(weights, row_shares(weights)) for weights in process.weights)
    return all(process.demes.for_one_parent(each).data.min() >= _SMALLEST_SHARE for each in shares)


def _yes() -> bool:
    return True


def _no() -> bool:
    return False


def rate_tables(process: Process, slots: Slots, pulls: np.ndarray | None = None) -> RateTables:
    """Lay out a process for the compiled code. The ``pulls`` of a guide are by slot."""
    graph = slots.weights[0]  # a row for each copier, and a column for each parent
    count = graph.shape[0]
    parents_members = slots.members[graph.indices]

    # A member of a class counts itself both as a twin and by its loop here, so that no sum of shares can overflow.
    from_all_parents = [row_sums(scaled(weights, parents_members)) for weights in slots.weights]
    weight_into = np.column_stack(from_all_parents) + slots.weight_of_loop
    by_arc = np.column_stack([weights.data for weights in slots.weights])
    copiers = of_each_copier(graph, np.arange(count, dtype=np.uint32))
    shares = _as_shares(by_arc, weight_into[copiers])

    first_parent_shares = np.zeros((count, 2), np.int64)
    first_parent_shares[:, 0] = with_entries(graph, shares[:, 0]) @ slots.members
    # A member is among the parents of its own type, and counts there by its loop alone.
    correction = _as_shares(slots.weight_of_loop, weight_into) - _as_shares(slots.weight_as_twin, weight_into)
    own_type = (np.arange(count), slots.types)
    first_parent_shares[own_type] += correction[own_type]

    by_parent = np.argsort(graph.indices, kind="stable")
    return RateTables(
        offsets=np.r_[0, np.cumsum(np.bincount(graph.indices, minlength=count))].astype(np.uint32),
        copiers=copiers[by_parent],
        shares=shares[by_parent],
        first_parent_shares=first_parent_shares,
        share_weights=weight_into / _WHOLE_SHARE,
        flip_rate=as_argument(process.rule.flip_rate),
        # About as many sections as there are blocks in a section, and slots in a block.
        block_bits=np.uint64(math.ceil(math.log2(count) / 3)),
        is_guided=as_argument(_no if pulls is None else _yes),
        factors=_factors(np.empty(0) if pulls is None else pulls),
        levels=np.zeros(count, np.int64),
    )


def _as_shares(weights: np.ndarray, wholes: np.ndarray) -> np.ndarray:
    return (weights / wholes * _WHOLE_SHARE).astype(np.int64)


def _factors(pulls: np.ndarray) -> np.ndarray:
    """Give ``RateTables.factors``, by the table in this module's docstring."""
    zeros = np.zeros(len(pulls))
    resident_factors = [np.ones(len(pulls)), np.expm1(pulls), zeros]
    mutant_factors = [np.exp(-pulls), zeros, -np.expm1(-pulls)]
    factors = np.array([resident_factors, mutant_factors])
    return np.ascontiguousarray(factors.transpose(2, 0, 1))


def new_rates(tables: RateTables, members: np.ndarray) -> RunRates:
    """Make the rates of a run in which all nodes are residents. With a guide, ``load_rates`` must follow."""
    count = len(tables.first_parent_shares)
    block_count = (count >> int(tables.block_bits)) + 1
    section_count = (block_count >> int(tables.block_bits)) + 1
    is_guided = call(tables.is_guided)
    return RunRates(
        parent_shares=tables.first_parent_shares.copy(),
        slots=np.zeros((count, 4 if is_guided else 2)),
        blocks=np.zeros((block_count, 2 if is_guided else 3)),
        sections=np.zeros((section_count, 2 if is_guided else 1)),
        members=members.copy(),
        is_touched=np.zeros(block_count, np.bool_),
        may_hold_mutants=np.zeros(block_count, np.bool_),
    )


@inlined
def load_rates(tables: RateTables, rates: RunRates, types: np.ndarray) -> RateSums:
    """With a guide, fill ``rates`` from scratch for slots with these types and their members, and give the sums."""
    # Begin as if all nodes were residents, and then turn the mutants.
    for slot in range(len(types)):
        rates.parent_shares[slot, 0] = tables.first_parent_shares[slot, 0]
        rates.parent_shares[slot, 1] = tables.first_parent_shares[slot, 1]
    for partial_sums in rates.blocks, rates.sections:
        for index in range(len(partial_sums)):
            partial_sums[index, 0] = 0.0
            partial_sums[index, 1] = 0.0
    for slot in range(U64(len(types))):
        if types[slot]:
            for arc in range(U64(tables.offsets[slot]), U64(tables.offsets[slot + ONE])):
                _move_share(tables, rates, arc, rates.members[slot])
    sums = NO_RATES
    for slot in range(U64(len(types))):
        _set_factors(tables, rates, slot, types[slot])
        sums = _update_rate(tables, rates, types, slot, sums)
    return sums


@inlined
def add_up(tables: RateTables, rates: RunRates) -> RateSums:
    """With no guide, rid the sums of the rounding errors that they have gathered. The rates themselves have none."""
    bits = tables.block_bits
    total = 0.0
    level_drift = 0.0
    mutant_drift = 0.0
    for section in range(U64(len(rates.sections))):
        in_section = 0.0
        for block in range(section << bits, min((section + ONE) << bits, U64(len(rates.blocks)))):
            if rates.is_touched[block]:
                _add_up_block(tables, rates, block)
            in_section += rates.blocks[block, 0]
            level_drift += rates.blocks[block, 1]
            mutant_drift += rates.blocks[block, 2]
        rates.sections[section, 0] = in_section
        total += in_section
    return RateSums(total, 0.0, 0.0, level_drift, mutant_drift)


@inlined
def _add_up_block(tables: RateTables, rates: RunRates, block: Word) -> None:
    total = 0.0
    level_drift = 0.0
    mutant_drift = 0.0
    for slot in range(block << tables.block_bits, min((block + ONE) << tables.block_bits, U64(len(rates.slots)))):
        total += rates.slots[slot, _RATE]
        level_drift += rates.slots[slot, _SIGNED] * tables.levels[slot]
        mutant_drift += rates.slots[slot, _SIGNED]
    rates.blocks[block, 0] = total
    rates.blocks[block, 1] = level_drift
    rates.blocks[block, 2] = mutant_drift
    rates.is_touched[block] = False


@inlined
def propose_flip(tables: RateTables, rates: RunRates, point: float, c: float) -> tuple[Word, bool]:
    """Find the slot at this point of the proposal rates laid end to end, and tell whether its flip is accepted."""
    bits = tables.block_bits
    section, point = _find_row(tables, rates.sections, U64(0), U64(len(rates.sections)), point, 1 + c)
    end_block = min((section + ONE) << bits, U64(len(rates.blocks)))
    block, point = _find_row(tables, rates.blocks, section << bits, end_block, point, 1 + c)
    end_slot = min((block + ONE) << bits, U64(len(rates.slots)))
    for slot in range(block << bits, end_slot):
        rate = rates.slots[slot, _RATE]
        if call(tables.is_guided):
            point -= rate * (rates.slots[slot, _BASE] + (1 + c) * rates.slots[slot, _EXTRA])
            if point < 0:
                rejected_stretch = c * rate * rates.slots[slot, _WITHHELD]  # at the end of this slot's stretch
                return slot, -point > rejected_stretch
        else:
            point -= rate
            if point < 0:
                return slot, True
    return U64(0), False  # rounding has left the point past the end


@inlined
def _find_row(
    tables: RateTables, partial_sums: np.ndarray, first: Word, end: Word, point: float, boost: float
) -> tuple[Word, float]:
    """Find the block or section in which the point lies, and how far into it. ``boost`` is 1 + c."""
    for index in range(first, end - ONE):
        proposal_rate = partial_sums[index, 0]
        if call(tables.is_guided):
            proposal_rate += boost * partial_sums[index, 1]
        if point < proposal_rate:
            return index, point
        point -= proposal_rate
    return end - ONE, point


@inlined
def flip(tables: RateTables, rates: RunRates, types: np.ndarray, slot: Word, partner: Word, sums: RateSums) -> RateSums:
    """Change the type of one node in a slot, update the rates that this affects, and give the new sums."""
    step = 1 - 2 * np.int64(types[slot])
    if not call(tables.is_guided) and step > 0:
        rates.may_hold_mutants[partner >> tables.block_bits] = True
    if partner == slot:
        # The node has no twins, so its slot changes type.
        types[slot] ^= 1
        if call(tables.is_guided):
            # It leaves the sums while it has its old factors.
            sums = _set_guided_rate(tables, rates, slot, 0.0, sums)
            _set_factors(tables, rates, slot, types[slot])
    else:
        rates.members[slot] -= 1
        rates.members[partner] += 1
    for arc in range(U64(tables.offsets[slot]), U64(tables.offsets[slot + ONE])):
        copier = U64(tables.copiers[arc])
        _move_share(tables, rates, arc, step)
        sums = _update_rate(tables, rates, types, copier, sums)
    if partner != slot:
        sums = _update_rate(tables, rates, types, partner, sums)
    return _update_rate(tables, rates, types, slot, sums)


@inlined
def work_for_copiers(tables: RateTables, slot: Word) -> int:
    """Give the events that a flip of this slot takes beyond its proposal."""
    return int(np.int64(tables.offsets[slot + ONE] - tables.offsets[slot])) // 2


@inlined
def _move_share(tables: RateTables, rates: RunRates, arc: Word, step: int) -> None:
    """Record at an arc's copier that so many parents have turned mutant, or with a negative step resident."""
    copier = U64(tables.copiers[arc])
    rates.parent_shares[copier, 0] -= step * tables.shares[arc, 0]
    rates.parent_shares[copier, 1] += step * tables.shares[arc, 1]


@inlined
def _true_rate(tables: RateTables, rates: RunRates, types: np.ndarray, slot: Word) -> float:
    """Compute the rate at which the update rule flips a node of this slot, from the types of its parents."""
    own_type = U64(types[slot])
    other_type = own_type ^ ONE
    alike = rates.parent_shares[slot, own_type] * tables.share_weights[slot, own_type]
    unlike = rates.parent_shares[slot, other_type] * tables.share_weights[slot, other_type]
    rate = call(tables.flip_rate, alike, unlike)
    members = rates.members[slot]
    return members * rate if members else 0.0  # the rate of an empty slot may be no number at all


@inlined
def _set_factors(tables: RateTables, rates: RunRates, slot: Word, is_mutant: np.uint8) -> None:
    """Give a slot the guide's factors for this type, and a rate of 0. It must not be in any sum."""
    rates.slots[slot, _RATE] = 0.0
    for part in range(3):
        rates.slots[slot, _BASE + part] = tables.factors[slot, is_mutant, part]


@inlined
def _update_rate(tables: RateTables, rates: RunRates, types: np.ndarray, slot: Word, sums: RateSums) -> RateSums:
    """Set a slot's true rate, pass the change on to its block and its section, and give the new sums."""
    rate = _true_rate(tables, rates, types, slot)
    if call(tables.is_guided):
        return _set_guided_rate(tables, rates, slot, rate, sums)
    signed = -rate if types[slot] else rate
    change = rate - rates.slots[slot, _RATE]
    gain = signed - rates.slots[slot, _SIGNED]
    block = slot >> tables.block_bits
    rates.slots[slot, _RATE] = rate
    rates.slots[slot, _SIGNED] = signed
    rates.blocks[block, 0] += change
    rates.sections[block >> tables.block_bits, 0] += change
    rates.is_touched[block] = True
    level_drift = sums.level_drift + gain * tables.levels[slot]
    return RateSums(sums.base + change, 0.0, 0.0, level_drift, sums.mutant_drift + gain)


@inlined
def _set_guided_rate(tables: RateTables, rates: RunRates, slot: Word, rate: float, sums: RateSums) -> RateSums:
    change = rate - rates.slots[slot, _RATE]
    block = slot >> tables.block_bits
    section = block >> tables.block_bits
    base = change * rates.slots[slot, _BASE]
    extra = change * rates.slots[slot, _EXTRA]
    withheld = change * rates.slots[slot, _WITHHELD]
    rates.slots[slot, _RATE] = rate
    rates.blocks[block, 0] += base
    rates.blocks[block, 1] += extra
    rates.sections[section, 0] += base
    rates.sections[section, 1] += extra
    return RateSums(sums.base + base, sums.extra + extra, sums.withheld + withheld, 0.0, 0.0)
