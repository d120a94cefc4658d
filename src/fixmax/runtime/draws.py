"""Random draws for the kernels' inner loops: bits, exponentials and weighted in-neighbours.

A word is a uint64. A generator's whole state, ``rng``, is one word. Each ``next_...`` function takes it, and returns
the new state with the draw, so that it lives in a register. Indices are unsigned, which spares numba's check for
negative ones. An intrinsic is a function written in the instructions of LLVM, the compiler behind numba.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from scipy import sparse

from fixmax.matrices import of_each_copier, row_shares
from fixmax.partition import Partition
from fixmax.runtime.compiled import inlined, kernel

U64 = np.uint64
ZERO = U64(0)
ONE = U64(1)
NO_CAP = 2**62  # a cap on events or steps that is never reached
Word = Any  # a uint64 inside a kernel


class Demes(NamedTuple):
    """A partition, laid out for drawing a member."""

    of_node: np.ndarray
    starts: np.ndarray  # for each deme, the place of its first member; then the number of nodes
    members: np.ndarray  # deme after deme


class Neighbours(NamedTuple):
    """A sparse matrix, laid out for drawing a column from a row in proportion to its weight. An arc is one entry.

    Draws use the alias method: pick one of the row's arcs uniformly, then toss a biased coin between that arc's own
    node and a second node, its alias. Where the rows and columns are demes, a second draw picks a member.
    """

    offsets: np.ndarray  # for each row, its first arc; then the number of arcs
    nodes: np.ndarray  # for each arc, its column
    shares: np.ndarray  # for each arc, its share of its row's weight
    # Two words for each arc: the coin's threshold, then its node (high half) and its alias (low half).
    # It is empty if every row is uniform.
    aliases: np.ndarray
    demes: Demes | None  # the compiler knows which it is, and leaves out the other's code

    @classmethod
    def of(cls, matrix: sparse.csr_array, demes: Partition | None = None) -> "Neighbours":
        """Lay out a matrix for drawing."""
        offsets = matrix.indptr.astype(np.uint32)
        nodes = matrix.indices.astype(np.uint32)
        shares = row_shares(matrix)
        first_share_of_row = of_each_copier(matrix, shares[offsets[:-1]])
        if np.array_equal(shares, first_share_of_row):
            aliases = np.empty(0, U64)
        else:
            aliases = _alias_table(offsets, nodes, shares, matrix.shape[1])
        if demes is None or demes.has_single_nodes:
            return cls(offsets, nodes, shares, aliases, None)
        arrays = demes.of_node, np.r_[0, np.cumsum(demes.sizes)], demes.in_order
        return cls(offsets, nodes, shares, aliases, Demes(*(array.astype(np.uint32) for array in arrays)))


def coin_threshold(probability: Any) -> Any:
    """Give the word that a random word is below with this probability, or one such word for each in an array."""
    return U64(np.minimum(probability, np.nextafter(1, 0)) * 2.0**64)


@intrinsic
def wide_multiply(context: Any, left: Any, right: Any) -> Any:
    """Give the high and low words of a product. With a random left word, the high one is uniform below right."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        word = ir.IntType(64)
        factors = [builder.zext(argument, wide) for argument in arguments]
        product = builder.mul(*factors)
        high = builder.trunc(builder.lshr(product, wide(64)), word)
        low = builder.trunc(product, word)
        return context.make_tuple(builder, signature.return_type, [high, low])

    return types.UniTuple(types.uint64, 2)(types.uint64, types.uint64), generate


@intrinsic
def stopped(context: Any, flag: Any) -> Any:
    """Say whether another thread has raised the flag. The read is atomic, so it is never lifted out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.icmp_unsigned("!=", builder.load_atomic(data, "monotonic", 1), ir.IntType(8)(0))

    return types.boolean(flag), generate


@intrinsic
def seldom(context: Any, condition: Any) -> Any:
    """Give the condition back, with a hint that it is mostly false, so that the compiler favours the usual path."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic("llvm.expect", [bit], ir.FunctionType(bit, [bit, bit]))
        return builder.call(expect, [arguments[0], bit(0)])

    return types.boolean(types.boolean), generate


@inlined
def next_word(rng: Word) -> tuple[Word, Word]:
    """Draw a uniform word, by Wang Yi's generator wyrand."""
    rng += U64(0x2D358DCCAA6C78A5)
    high, low = wide_multiply(rng, rng ^ U64(0x8BB84B93962EACC9))
    return rng, high ^ low


@inlined
def next_uniform(rng: Word) -> tuple[Word, float]:
    """Draw a uniform number from 0 up to 1, from the top 53 bits of a word."""
    rng, word = next_word(rng)
    return rng, np.int64(word >> U64(11)) * 2.0**-53


@inlined
def next_by_sums(rng: Word, running_sums: np.ndarray) -> tuple[Word, int]:
    """Draw an index by bisection, given the running sums of the indices' probabilities."""
    rng, uniform = next_uniform(rng)
    low = 0
    high = len(running_sums) - 1
    while low < high:
        middle = (low + high) // 2
        if running_sums[middle] <= uniform:
            low = middle + 1
        else:
            high = middle
    return rng, low


def _ziggurat_edges() -> np.ndarray:
    """Give the right edges of the layers of equal area under exp(-x), widest first (Marsaglia and Tsang 2000)."""
    edges = [_TAIL + 1, _TAIL]
    area = (_TAIL + 1) * math.exp(-_TAIL)
    while len(edges) < _LAYERS:
        edges.append(-math.log(area / edges[-1] + math.exp(-edges[-1])))
    return np.array([*edges, 0.0])


_LAYERS = 1024
_TAIL = 9.256164544265545  # where the tail starts; with this value, the top layer ends exactly at height 1
_EDGES = _ziggurat_edges()
_HEIGHTS = np.exp(-_EDGES)


@inlined
def next_exponential(rng: Word) -> tuple[Word, float]:
    """Draw an exponential number of mean 1, by the ziggurat method.

    A stack of rectangles of equal area, the layers, covers the curve exp(-x). A uniform point in a uniform layer is
    accepted if it lies under the curve, and its x is the draw.
    """
    shift = 0.0
    while True:
        rng, word = next_word(rng)
        layer = word & U64(_LAYERS - 1)
        x = np.int64(word >> U64(11)) * 2.0**-53 * _EDGES[layer]
        if not seldom(x >= _EDGES[layer + ONE]):
            # Nearly always: x is within the layer above, so the point is under the curve at any height.
            return rng, shift + x
        if layer == ZERO:
            # The point is in the tail, which is the same law again, moved to the right.
            shift += _TAIL
            continue
        # The curve crosses the layer here, so the point's height decides.
        rng, height = next_uniform(rng)
        if _HEIGHTS[layer] + height * (_HEIGHTS[layer + ONE] - _HEIGHTS[layer]) < math.exp(-x):
            return rng, shift + x


@inlined
def next_neighbour(rng: Word, graph: Neighbours, node: Word) -> tuple[Word, Word]:
    """Draw one of a node's neighbours in proportion to its weight."""
    rng, column = _next_column(rng, graph, deme_of(graph.demes, node))
    return _next_member(rng, graph.demes, column)


@inlined
def deme_of(demes: Demes | None, node: Word) -> Word:
    if demes is None:
        return U64(node)
    return U64(demes.of_node[node])


@inlined
def places_of(demes: Demes | None, deme: Word) -> tuple[Word, Word]:
    """Give the range of the places at which ``member_at`` finds the deme's members."""
    if demes is None:
        return U64(deme), U64(deme) + ONE
    return U64(demes.starts[deme]), U64(demes.starts[U64(deme) + ONE])


@inlined
def member_at(demes: Demes | None, place: Word) -> Word:
    if demes is None:
        return U64(place)
    return U64(demes.members[place])


@inlined
def is_plain(graph: Neighbours) -> bool:
    """Tell whether each row is a node's own, and draws its entries alike."""
    return len(graph.aliases) == 0 and graph.demes is None


@inlined
def _next_member(rng: Word, demes: Demes | None, deme: Word) -> tuple[Word, Word]:
    if demes is None:
        return rng, deme
    first, end = places_of(demes, deme)
    rng, word = next_word(rng)
    return rng, member_at(demes, first + wide_multiply(word, end - first)[0])


@inlined
def _next_column(rng: Word, graph: Neighbours, row: Word) -> tuple[Word, Word]:
    rng, word = next_word(rng)
    first = U64(graph.offsets[row])
    degree = U64(graph.offsets[row + ONE]) - first
    # One word serves twice: the product's high word picks an arc, and its low word is the coin.
    slot, coin = wide_multiply(word, degree)
    if len(graph.aliases) == 0:
        return rng, U64(graph.nodes[first + slot])
    at = (first + slot) << ONE
    # A shift in place of a branch, which would be mispredicted half the time.
    node_and_alias = graph.aliases[at + ONE]
    shift = U64(coin < graph.aliases[at]) << U64(5)  # 32 for the arc's own node, 0 for its alias
    return rng, (node_and_alias >> shift) & U64(0xFFFFFFFF)


@kernel
def _alias_table(offsets: np.ndarray, nodes: np.ndarray, shares: np.ndarray, columns: int) -> np.ndarray:
    """Build ``Neighbours.aliases`` by Vose's method.

    An arc's height is its share over the mean share in its row. Each arc lower than 1 is topped up from a taller one,
    which becomes its alias. Thresholds take 64 bits, so that a share of 1e-12 is not rounded away.
    """
    table = np.empty(2 * len(nodes), U64)
    height = np.empty(len(nodes))
    small = np.empty(columns, np.int64)  # a stack of the row's arcs that are lower than 1
    large = np.empty(columns, np.int64)  # a stack of its other arcs
    for row in range(len(offsets) - 1):
        first = np.int64(offsets[row])
        end = np.int64(offsets[row + 1])
        smalls = 0
        larges = 0
        for arc in range(first, end):
            height[arc] = shares[arc] * (end - first)
            # Until it is topped up, an arc is its own alias, and the coin always picks that.
            table[2 * arc] = ZERO
            table[2 * arc + 1] = U64(nodes[arc])
            if height[arc] < 1:
                small[smalls] = arc
                smalls += 1
            else:
                large[larges] = arc
                larges += 1
        while smalls and larges:
            short = small[smalls - 1]
            tall = large[larges - 1]
            table[2 * short] = U64(height[short] * 2.0**64)
            table[2 * short + 1] = U64(nodes[short]) << U64(32) | U64(nodes[tall])
            height[tall] = max(height[tall] + height[short] - 1, 0.0)
            if height[tall] < 1:
                # The tall arc has given so much that it needs topping up in turn.
                small[smalls - 1] = tall
                larges -= 1
            else:
                smalls -= 1
    return table
