"""graph-tool's binary format.

graph-tool's own reader unpickles each property that holds Python objects, and so runs whatever the file says.
This one passes over them.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fixmax.errors import InputError
from fixmax.io.parts.options import GraphOptions
from fixmax.io.parts.parsed import Parsed, Source
from fixmax.io.parts.weights import choose_column
from fixmax.io.raw.limits import check_count
from fixmax.network import EdgeList

_MARK = "⛾ gt".encode()
# The format numbers its types: these six, then text, then a vector of each of those seven, and then a pickle.
_NUMBERS = ("u1", "i2", "i4", "i8", "f8", "V16")
_TEXT = 6
_FIRST_VECTOR = 7
_PICKLE = 14
_OF_NODES = 1
_OF_EDGES = 2


def is_gt(source: Source) -> bool:
    return source.data.startswith(_MARK)


def read_gt(source: Source, options: GraphOptions) -> Parsed:
    try:
        return _read(_Bytes(source.data), options)
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError):
        raise InputError("It is a .gt file that is cut short or damaged. Get it again.") from None


def _read(data: "_Bytes", options: GraphOptions) -> Parsed:
    data.text()  # a comment
    is_directed = bool(data.whole(1))
    n = data.whole()
    check_count(n, "nodes")
    node_type = np.min_scalar_type(n).str[1:]
    neighbours = [data.numbers(node_type, data.whole()) for _ in range(n)]
    targets = np.concatenate([np.empty(0, node_type), *neighbours])
    check_count(len(targets), "edges")
    if targets.max(initial=0) >= max(n, 1):
        raise ValueError("an edge ends at no node")
    sources = np.repeat(np.arange(n), np.array(list(map(len, neighbours)), int))

    counts = (1, n, len(targets))  # of a property's values, by what it belongs to
    properties: list[dict[str, Any]] = [{}, {}, {}]
    for _ in range(data.whole()):
        owner = data.whole(1)
        name = data.text()
        properties[owner][name] = data.values(data.whole(1), counts[owner])

    column = choose_column(list(properties[_OF_EDGES]), options.weight)
    weights = None if column is None else properties[_OF_EDGES][column]
    if column is not None and not isinstance(weights, np.ndarray):
        raise InputError(f"The edge property {column!r} does not hold plain numbers. Choose another.")
    labels = list(map(str, range(n)))
    attributes = {key: list(map(str, values)) for key, values in properties[_OF_NODES].items() if values is not None}
    return Parsed(
        EdgeList(labels, sources, targets, weights, is_directed),
        weight="" if column is None else f"the attribute {column!r}",
        node_attributes={"id": labels, **attributes},
    )


class _Bytes:
    """A file's bytes, and how far they have been read."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.is_big_endian = bool(data[len(_MARK) + 1])
        self.position = len(_MARK) + 2

    def take(self, size: int) -> bytes:
        start = self.position
        self.position += size
        if self.position > len(self.data):
            raise ValueError("the file ends too soon")
        return self.data[start : self.position]

    def whole(self, size: int = 8) -> int:
        return int.from_bytes(self.take(size), "big" if self.is_big_endian else "little")

    def text(self) -> str:
        return self.take(self.whole()).decode(errors="replace")

    def numbers(self, kind: str, count: int) -> np.ndarray:
        item = np.dtype((">" if self.is_big_endian else "<") + kind)
        return np.frombuffer(self.take(count * item.itemsize), item)

    def values(self, kind: int, count: int) -> Sequence[Any] | np.ndarray | None:
        """Read so many values of a type. Vectors and pickles are passed over, and give None."""
        if kind < _TEXT:
            numbers = self.numbers(_NUMBERS[kind], count)
            return _from_long_doubles(numbers) if numbers.dtype.kind == "V" else numbers
        if kind == _TEXT:
            return [self.text() for _ in range(count)]
        if kind > _PICKLE:
            raise ValueError("there is no such type")
        for _ in range(count):
            if kind == _PICKLE:
                self.take(self.whole())
            else:
                self.values(kind - _FIRST_VECTOR, self.whole())
        return None


def _from_long_doubles(raw: np.ndarray) -> np.ndarray | None:
    """The format keeps them as the writer's machine does. Those of x86 are read, and others are passed over."""
    words = raw.view("<u8")
    digits = words[::2]
    heads = words[1::2].astype(np.uint16).astype(int)  # a sign and an exponent of 15 bits
    if np.any((digits < 2**63) & (heads != 0)) or (words.any() and not digits.any()):
        return None
    return np.where(heads >> 15, -1, 1) * np.ldexp(digits.astype(float), (heads & 0x7FFF) - 16383 - 63)
