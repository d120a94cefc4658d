"""From labels to the nodes of a network, where each label has a place in the user's input."""

import unicodedata
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

import numpy as np

from fixmax.errors import InputError
from fixmax.network import Network
from fixmax.notices import notify

CUT_OFF = -1  # as a position: a node of the graph as it was given, outside its largest component


def mention_cut_off(positions: np.ndarray) -> None:
    """Give a notice if some of the nodes that were looked up are skipped."""
    count = np.count_nonzero(positions == CUT_OFF)
    if count:
        notify(f"{count:,} of the {len(positions):,} nodes listed lie outside the largest component, and play no part.")


class Lookup:
    """In a file every label is text, even where the graph's labels are numbers."""

    def __init__(self, network: Network, is_text: bool) -> None:
        self.network, self.is_text = network, is_text

    def find(self, label: Hashable) -> int | None:
        position = self._find(label)
        # Our CSV files write @ann as '@ann, lest a spreadsheet run it.
        return self._find(label[1:]) if position is None and isinstance(label, str) and label[:1] == "'" else position

    def _find(self, label: Hashable) -> int | None:
        position = self.network.find(label)
        return self._others.get(self._key(label)) if position is None and isinstance(label, Hashable) else position

    def _key(self, label: Hashable) -> Hashable:
        return unicodedata.normalize("NFC", str(label)) if self.is_text else label

    @cached_property
    def _others(self) -> dict[Hashable, int]:
        records = self.network._records
        given = dict.fromkeys(map(self._key, records.labels if records else ()), CUT_OFF)
        return given | {self._key(label): position for position, label in enumerate(self.network.labels)}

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
            return str(error)
        raise AssertionError("the label is known")
