"""From labels to the nodes of a network, where each label has a place in the user's input."""

import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property

import numpy as np

from fixmax.errors import InputError
from fixmax.io.nodes.members import deme_records
from fixmax.network import Network, as_whole_number
from fixmax.notices import notify

CUT_OFF = -1  # as a position: a node of the graph as it was given, outside its largest component


def mention_cut_off(positions: np.ndarray) -> None:
    """Give a notice if some of the nodes that were looked up are skipped."""
    count = np.count_nonzero(positions == CUT_OFF)
    if count:
        notify(f"{count:,} of the {len(positions):,} nodes listed lie outside the largest component, and play no part.")


class Lookup:
    """In a file every label is text, even where the graph's labels are numbers.

    In a network that was made from demes, a deme's label is found too. Its position is the number of individuals plus
    its own place among the demes, and ``members`` turns that into the individuals' positions.
    """

    def __init__(self, network: Network, is_text: bool) -> None:
        self.network, self.is_text = network, is_text
        self._records = deme_records(network)
        self._demes = Lookup(self._records.demes, is_text) if self._records else None

    def find(self, label: Hashable) -> int | None:
        position = self._find(label)
        # Our CSV files write @ann as '@ann, lest a spreadsheet run it.
        return self._find(label[1:]) if position is None and isinstance(label, str) and label[:1] == "'" else position

    def _find(self, label: Hashable) -> int | None:
        position = self.network.find(label)
        if position is not None or not isinstance(label, Hashable):
            return position
        deme = self._demes._find(label) if self._demes else None
        if deme is not None and deme != CUT_OFF:
            return self.network.n + deme
        position = self._others.get(self._key(label))
        whole = as_whole_number(label) if position is None else None  # pandas saves the id 7 as 7.0 at the least cause
        return position if whole is None else self._find(whole)

    def members(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the nodes at these positions, with each deme replaced by its members, and the index that each came from.

        Nodes that are cut off are left out. One that is listed by itself does not also count as a member of its deme.
        """
        n = self.network.n
        origins = np.full(n, -1)
        if self._records:
            for index in np.flatnonzero(positions >= n):
                origins[_as_slice(self._records.members.of_deme(positions[index] - n))] = index
        singles = np.flatnonzero((positions != CUT_OFF) & (positions < n))
        origins[positions[singles]] = singles
        nodes = np.flatnonzero(origins >= 0)
        return nodes, origins[nodes]

    def refuse_demes(self, labels: Iterable[Hashable]) -> None:
        """Refuse a deme as a seed, since it could mean one mutant there as well as a whole deme of them."""
        if self._records is None:
            return
        for label in labels:
            position = self.find(label)
            if position is not None and position >= self.network.n:
                members = self._records.members.of_deme(position - self.network.n)
                first, last = self.network.labels_of([members[0], members[-1]])
                several = f", and for more, list its members up to {last!r}" if len(members) > 1 else ""
                raise InputError(f"{label!r} is a deme. For one mutant there, give {first!r}{several}.")

    def _key(self, label: Hashable) -> Hashable:
        return unicodedata.normalize("NFC", str(label)) if self.is_text else label

    @cached_property
    def _others(self) -> dict[Hashable, int]:
        records = self.network._records
        given = dict.fromkeys(map(self._key, records.labels if records else ()), CUT_OFF)
        own = () if self._records else self.network.labels  # a member's label is text, which the network has tried
        return given | {self._key(label): position for position, label in enumerate(own)}

    def positions(
        self, labels: Sequence[Hashable], place: Callable[[int], str], may_repeat: bool = False
    ) -> np.ndarray:
        """Find each label's position. An unknown label is refused with its place, and by default a repeated one."""
        found = np.empty(len(labels), np.int64)
        first_places: dict[Hashable, int] = {}
        for index, label in enumerate(labels):
            position = self.find(label)
            if position is None:
                raise InputError(f"{place(index)}: {self._why_unknown(label)}")
            first = first_places.setdefault((label,) if position == CUT_OFF else position, index)
            if first != index and not may_repeat:
                raise InputError(f"{place(index)}: {label!r} is listed again, after {place(first).lower()}. Keep one.")
            found[index] = position
        return found

    def _why_unknown(self, label: Hashable) -> str:
        try:
            self.network.indices_of([label])
        except InputError as error:
            if self._demes and ":" not in str(label):  # it is more likely meant for a deme than for a member
                return self._demes._why_unknown(label)
            return str(error)
        raise AssertionError("the label is known")


def _as_slice(members: range) -> slice:
    return slice(members.start, members.stop)
