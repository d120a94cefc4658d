"""What the public functions give back, besides an ``Estimate``."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from fixmax.fixation.intervals import Estimate


@dataclass(frozen=True)
class Selection:
    """Chosen seeds, and how good they are.

    Attributes
    ----------
    seeds
        Node labels, in the graph's own terms.
    estimate
        Their fixation probability, from samples that played no part in choosing them.
    upper_bound
        No k seeds do better than this, sampling error included. None where the strategy gives no bound.
    strategy
        The strategy's name.
    """

    seeds: list[Hashable]
    estimate: Estimate
    upper_bound: float | None
    strategy: str
    cost: float | None = field(default=None, compare=False)
    given: tuple[Hashable, ...] = ()
