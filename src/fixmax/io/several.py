"""Many graphs at once: from one graph6, sparse6 or digraph6 file, or from a list."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from xopen import xopen

from fixmax.errors import InputError, naming_file
from fixmax.io.building import network_from
from fixmax.io.formats.graph6 import HEADER, SeveralGraphs, read_code, resembles_graph6
from fixmax.io.loading import load, with_options
from fixmax.io.parts.options import GraphOptions
from fixmax.io.raw.limits import MAX_ROW_CHARACTERS
from fixmax.names import DEFAULT_WEIGHT
from fixmax.network import Network
from fixmax.notices import inform


class Graphs(Iterator[Network]):
    """Each is read only when it is asked for. One that raises an error does not keep the next from being read."""

    def __init__(
        self,
        items: Sequence[Any],
        read: Callable[[Any], Network] = load,
        first: int | None = None,
        are_plain: bool = False,
    ) -> None:
        """``first`` is given for a part of a stream. ``are_plain`` says that no option changes these codes."""
        self._items, self._read, self._given = items, read, 0
        self.is_a_part = first is not None
        self.first = first or 0
        self.are_plain = are_plain

    @property
    def codes(self) -> Sequence[str] | None:
        """The graphs as nauty writes them, if they came so."""
        return self._items if getattr(self._read, "func", None) is _decoded else None

    def __len__(self) -> int:
        return len(self._items)

    def rest(self) -> "Graphs":
        return Graphs(self._items[self._given :], self._read, self.first if self.is_a_part else None, self.are_plain)

    def load(self, number: int) -> Network:
        return self._read(self._items[number])

    def __next__(self) -> Network:
        if (number := self._given) == len(self):
            raise StopIteration
        self._given += 1
        with naming_file(f"Graph {number}"):
            return self.load(number)


def load_each(source: Any, **options: Any) -> Iterator[Network]:
    """Go through the graphs of a graph6, sparse6 or digraph6 file, in order and one at a time.

    Parameters
    ----------
    source : path or list of graphs
        A file in any other format gives its one graph.
    **options
        The keyword arguments of :func:`load`, which apply to each graph.

    Returns
    -------
    iterator of Network
        Each graph is decoded only when its turn comes.

    Raises
    ------
    InputError
        If the file cannot be read. Also at the turn of a graph that is damaged or not connected; ``next`` then goes on
        with the one after it.

    See Also
    --------
    amplification, fixation_time, fixation_slope : Take such a file whole, and give rows for each graph.
    load : One graph.

    Examples
    --------
    >>> import fixmax, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "three.g6")
    ...     _ = path.write_text("Bg Bw")  # the path and the triangle
    ...     [graph.edges for graph in fixmax.load_each(path)]
    [2, 3]
    """
    graphs = one_or_several(source, **options)
    return graphs if isinstance(graphs, Graphs) else Graphs([graphs])


def one_or_several(source: Any, **options: Any) -> Network | Graphs:
    if isinstance(source, Graphs):
        return source.rest()
    if isinstance(source, Iterator):
        source = list(source)
    if isinstance(source, list | tuple) and source and all(map(_is_a_graph, source)):
        return Graphs(source, partial(load, **options))
    try:
        return load(source, **options)
    except SeveralGraphs as several:
        inform(f"Read a graph6 file of {len(several.codes):,} graphs.")
        return _of_codes(several.codes, None, several.options)


def stream_of_codes(source: IO[bytes] | Path) -> Iterator[str]:
    """Yield the codes of a graph6, sparse6 or digraph6 stream, which is never held whole."""
    with naming_file(source if isinstance(source, Path) else "Standard input"):
        try:
            with xopen(source, "rb", threads=0) as stream:
                for number, line in enumerate(iter(partial(stream.readline, MAX_ROW_CHARACTERS), b"")):
                    codes = HEADER.sub("", line.decode("utf-8-sig", "replace")).split()
                    if not number and not all(code == "@" or resembles_graph6(code) for code in codes):
                        raise InputError("-o and standard input are for many graphs in graph6, sparse6 or digraph6.")
                    yield from codes
        except (OSError, EOFError) as error:
            raise InputError(f"It cannot be read ({error}).") from None


def graphs_of_codes(codes: Sequence[str], first: int, reading: dict[str, Any]) -> Graphs:
    return _of_codes(codes, first, GraphOptions(**reading))


def _of_codes(codes: Sequence[str], first: int | None, options: GraphOptions) -> Graphs:
    harmless = {"weight": DEFAULT_WEIGHT, "format": None, "largest_component": False, "whole_graph": False}
    are_plain = options.sizes is None and replace(options, **harmless) == GraphOptions()  # type: ignore[arg-type]
    return Graphs(codes, partial(_decoded, options), first, are_plain)


def _decoded(options: GraphOptions, code: str) -> Network:
    parsed = with_options(read_code(code), options)
    matrix, labels = parsed.edges.in_use(options.largest_component)
    return network_from(parsed, matrix, labels, options)


def _is_a_graph(item: Any) -> bool:
    """As opposed to a row of a matrix, or an edge."""
    return (
        isinstance(item, Network | str | os.PathLike) or hasattr(item, "is_directed") or getattr(item, "ndim", 0) == 2
    )
