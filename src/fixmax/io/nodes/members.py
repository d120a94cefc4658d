"""What a network of individuals remembers of the *demes*, the groups from which ``sizes`` made it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fixmax.network import Network, NodeRecords


class DemeGraph(Network):
    """The graph whose nodes are the demes. No process runs on it, so it may have a single node."""

    def __post_init__(self) -> None:
        """Leave the checks to the network of individuals."""


@dataclass(frozen=True, eq=False)
class DemeRecords(NodeRecords):
    """The labels and attributes are those of the demes. The individuals come deme by deme, in the demes' order."""

    demes: DemeGraph
    sizes: np.ndarray

    def members_of(self, deme: int) -> range:
        """Give the positions of a deme's individuals."""
        end = int(self._ends[deme])
        return range(end - int(self.sizes[deme]), end)

    @cached_property
    def _ends(self) -> np.ndarray:
        return np.cumsum(self.sizes)


def deme_records(network: Network) -> DemeRecords | None:
    """Give the records of a network's demes, or None if it was not made from demes."""
    return network._records if isinstance(network._records, DemeRecords) else None


def member_label(deme: Hashable, number: int) -> str:
    """Give the label of one of a deme's individuals, which count from 1."""
    return f"{deme}:{number}"
