"""What a network of individuals remembers of the *demes*, the groups from which ``sizes`` made it."""

from dataclasses import dataclass

from fixmax.deme_network import Members
from fixmax.network import Network, NodeRecords


class DemeGraph(Network):
    """The graph whose nodes are the demes. No process runs on it, so it may have a single node."""

    def __post_init__(self) -> None:
        """Leave the checks to the network of individuals."""


@dataclass(frozen=True, eq=False)
class DemeRecords(NodeRecords):
    """The labels and attributes are those of the demes. The individuals come deme by deme, in the demes' order."""

    demes: DemeGraph
    members: Members


def deme_records(network: Network) -> DemeRecords | None:
    """Give the records of a network's demes, or None if it was not made from demes."""
    return network._records if isinstance(network._records, DemeRecords) else None
