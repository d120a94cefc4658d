"""What the public functions give back, besides an ``Estimate``."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from fixmax.fixation.model.rule_names import PAPER_RULE
from fixmax.fixation.shared.intervals import Estimate


@dataclass(frozen=True)
class Selection:
    """Chosen seeds, and how good they are.

    Attributes
    ----------
    seeds
        Node labels, in the graph's own terms.
    estimate
        Their fixation probability, from samples that played no part in choosing them. With a horizon, the expected
        share of the nodes that hold mutants by then.
    upper_bound
        No allowed choice does better than this, sampling error included. None where the strategy gives no bound.
    strategy
        The strategy's name.
    cost
        What the chosen seeds cost. Without costs, their number.
    given
        The nodes that were seeded already. They lead ``seeds``.
    rule
        The update rule under which they were chosen.
    horizon
        The time for which they were chosen, or None if they were chosen for fixation.

    See Also
    --------
    select_seeds : Gives one.

    Examples
    --------
    >>> import fixmax, networkx as nx
    >>> found = fixmax.select_seeds(nx.path_graph(5), k=1, r=1.1, given=[1])
    >>> found.seeds, found.given, found.cost
    ([1, 2], (1,), 1.0)
    """

    seeds: list[Hashable]
    estimate: Estimate
    upper_bound: float | None
    strategy: str
    cost: float | None = field(default=None, compare=False)
    given: tuple[Hashable, ...] = ()
    rule: str = PAPER_RULE
    _bias_name: object = field(default=None, compare=False, repr=False)  # by which a picture checks its own
    horizon: float | None = field(default=None, kw_only=True)
    _objective: Any = field(default=None, kw_only=True, compare=False, repr=False)
    _influences: Any = field(default=None, kw_only=True, compare=False, repr=False)
