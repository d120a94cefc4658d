"""Random draws for the kernels' inner loops: bits, exponentials and weighted in-neighbours.

A generator is one uint64, passed in and handed back, so that it lives in a register. Indices are unsigned,
which spares numba's check for negative ones.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from scipy import sparse

from fixmax.matrices import of_each_copier, row_shares
from fixmax.runtime.compiled import inlined, kernel

U64 = np.uint64
ZERO, ONE = U64(0), U64(1)
NO_CAP = 2**62  # on events or steps
Word = Any  # a uint64 inside a kernel


class Neighbours(NamedTuple):
    """For drawing a column from a row of a matrix, by its weight. There is no alias table if every row is uniform."""

    offsets: np.ndarray
    nodes: np.ndarray
    shares: np.ndarray
    aliases: np.ndarray  # for each arc: a threshold, then its node and its alias in one word

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "Neighbours":
        offsets, nodes = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        shares = row_shares(matrix)
        uniform = np.array_equal(shares, of_each_copier(matrix, shares[offsets[:-1]]))
        return cls(
            offsets,
            nodes,
            shares,
            np.empty(0, U64) if uniform else _alias_table(offsets, nodes, shares, matrix.shape[1]),
        )


def coin_threshold(probability: Any) -> Any:
    """A random word is below this with the given probability, or with each in an array."""
    return U64(np.minimum(probability, np.nextafter(1, 0)) * 2.0**64)


@intrinsic
def wide_multiply(context: Any, left: Any, right: Any) -> Any:
    """The high and low words of a product. With a random left word, the high one is uniform below right."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        halves = [builder.trunc(builder.lshr(product, wide(64)), word), builder.trunc(product, word)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(types.uint64, 2)(types.uint64, types.uint64), generate


@intrinsic
def stopped(context: Any, flag: Any) -> Any:
    """Has another thread raised the flag? An atomic read, which the compiler cannot lift out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.icmp_unsigned("!=", builder.load_atomic(data, "monotonic", 1), ir.IntType(8)(0))

    return types.boolean(flag), generate


@intrinsic
def seldom(context: Any, condition: Any) -> Any:
    """The condition, with a hint that it is mostly false. The compiler then keeps the registers for the usual path."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic("llvm.expect", [bit], ir.FunctionType(bit, [bit, bit]))
        return builder.call(expect, [arguments[0], bit(0)])

    return types.boolean(types.boolean), generate


@inlined
def next_word(rng: Word) -> tuple[Word, Word]:
    """Wang Yi's wyrand."""
    rng += U64(0x2D358DCCAA6C78A5)
    high, low = wide_multiply(rng, rng ^ U64(0x8BB84B93962EACC9))
    return rng, high ^ low


@inlined
def next_uniform(rng: Word) -> tuple[Word, float]:
    rng, word = next_word(rng)
    return rng, np.int64(word >> U64(11)) * 2.0**-53


@inlined
def next_by_sums(rng: Word, running_sums: np.ndarray) -> tuple[Word, int]:
    """An index, drawn by bisection from the running sums of its chances."""
    rng, uniform = next_uniform(rng)
    low, high = 0, len(running_sums) - 1
    while low < high:
        middle = (low + high) // 2
        if running_sums[middle] <= uniform:
            low = middle + 1
        else:
            high = middle
    return rng, low


def _ziggurat_edges() -> np.ndarray:
    """Right edges of the layers of equal area under exp(-x), widest first (Marsaglia and Tsang 2000)."""
    edges = [_TAIL + 1, _TAIL]
    area = (_TAIL + 1) * math.exp(-_TAIL)
    while len(edges) < _LAYERS:
        edges.append(-math.log(area / edges[-1] + math.exp(-edges[-1])))
    return np.array([*edges, 0.0])


_LAYERS, _TAIL = 1024, 9.256164544265545  # with this tail, the top layer ends exactly at height 1
_EDGES = _ziggurat_edges()
_HEIGHTS = np.exp(-_EDGES)


@inlined
def next_exponential(rng: Word) -> tuple[Word, float]:
    shift = 0.0
    while True:
        rng, word = next_word(rng)
        layer = word & U64(_LAYERS - 1)
        x = np.int64(word >> U64(11)) * 2.0**-53 * _EDGES[layer]
        if not seldom(x >= _EDGES[layer + ONE]):
            return rng, shift + x
        if layer == ZERO:
            shift += _TAIL  # the tail of an exponential is the same law again
            continue
        rng, height = next_uniform(rng)
        if _HEIGHTS[layer] + height * (_HEIGHTS[layer + ONE] - _HEIGHTS[layer]) < math.exp(-x):
            return rng, shift + x


@inlined
def next_neighbour(rng: Word, graph: Neighbours, node: Word) -> tuple[Word, Word]:
    rng, word = next_word(rng)
    first = U64(graph.offsets[node])
    slot, coin = wide_multiply(word, U64(graph.offsets[node + ONE]) - first)
    if len(graph.aliases) == 0:
        return rng, U64(graph.nodes[first + slot])
    at = (first + slot) << ONE
    # A shift in place of a branch, which would be mispredicted half the time.
    return rng, (graph.aliases[at + ONE] >> (U64(coin < graph.aliases[at]) << U64(5))) & U64(0xFFFFFFFF)


@kernel
def _alias_table(offsets: np.ndarray, nodes: np.ndarray, shares: np.ndarray, columns: int) -> np.ndarray:
    """Vose's method. Thresholds take 64 bits, so that a share of 1e-12 is not rounded away."""
    table = np.empty(2 * len(nodes), U64)
    height = np.empty(len(nodes))
    small, large = np.empty(columns, np.int64), np.empty(columns, np.int64)
    for row in range(len(offsets) - 1):
        first, end = np.int64(offsets[row]), np.int64(offsets[row + 1])
        smalls = larges = 0
        for arc in range(first, end):
            height[arc] = shares[arc] * (end - first)
            table[2 * arc], table[2 * arc + 1] = ZERO, U64(nodes[arc])
            if height[arc] < 1:
                small[smalls] = arc
                smalls += 1
            else:
                large[larges] = arc
                larges += 1
        while smalls and larges:
            short, tall = small[smalls - 1], large[larges - 1]
            table[2 * short] = U64(height[short] * 2.0**64)
            table[2 * short + 1] = U64(nodes[short]) << U64(32) | U64(nodes[tall])
            height[tall] = max(height[tall] + height[short] - 1, 0.0)
            if height[tall] < 1:
                small[smalls - 1] = tall
                larges -= 1
            else:
                smalls -= 1
    return table
