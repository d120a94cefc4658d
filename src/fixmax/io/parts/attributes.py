"""The nodes' attributes as columns, from a record for each node."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

Columns = dict[str, Sequence[Hashable | None]]


def columns_of(records: Sequence[Mapping[str, Hashable]], defaults: Mapping[str, Hashable] | None = None) -> Columns:
    defaults = defaults or {}
    names = dict.fromkeys(chain(chain.from_iterable(records), defaults))
    return {name: _Column(records, name, defaults.get(name)) for name in names}


@dataclass(frozen=True)
class _Column(Sequence[Hashable | None]):
    """A view: most attributes are never asked for, and a list for each could dwarf the file."""

    records: Sequence[Mapping[str, Hashable]]
    name: str
    default: Hashable | None

    def __len__(self) -> int:
        return len(self.records)

    def __iter__(self) -> Iterator[Hashable | None]:
        return (record.get(self.name, self.default) for record in self.records)

    def __getitem__(self, node: Any) -> Any:
        return self.records[node].get(self.name, self.default)
