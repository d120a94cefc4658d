"""The share of mutants under ``model/influences.py``, in the long run, or node by node. See docs/spread.md.

Nothing here assumes that a population of one type stays so. A new kind of event needs its rates in ``Influences``, and
a place in each of these:

- ``pinned.py`` finds the nodes whose type is known beforehand.
- ``solved.py`` is exact: at r = 1 on any graph, and at any bias on a small one.
- ``backward.py`` samples the dual from one random node.
- ``forward.py`` runs the process forwards, which needs no dual, and sees every node at once.

An event that tells the members of a deme apart also belongs in ``Process.with_fixed_nodes_apart``.
``spread/`` has the quicker methods for a finite horizon with no influences.
"""

import math
from collections.abc import Sequence

from fixmax.fixation.choice.methods import Question
from fixmax.fixation.choice.plan import follow, plan_for
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.questions.influence.pinned import Prospect, for_fixation
from fixmax.fixation.questions.probability import estimate_sets
from fixmax.fixation.questions.spread.curves import Curve
from fixmax.fixation.questions.spread.forecast import refusing_hours
from fixmax.fixation.shared.intervals import Share
from fixmax.notices import notify
from fixmax.runtime.effort import Effort


def shares(
    process: Process, seeds: Seeds, horizon: float, method: str, effort: Effort, by_node: bool = False
) -> Sequence[Share]:
    """Give the one share of all nodes at a horizon, which may be infinite, or each node's chance of being a mutant."""
    if horizon == math.inf and not process.influences and process.drift.connectivity.roots == 1:
        (fp,) = estimate_sets(process, [seeds], method, for_fixation(effort))
        return [Share(fp.value, fp.low, fp.high, fp.method, fp.notice)] * (process.n if by_node else 1)
    process = process.with_fixed_nodes_apart()
    plan = plan_for(process, Question.BY_NODE if by_node else Question.INFLUENCE, method, effort)
    prospect = Prospect(seeds, horizon, by_node)
    with refusing_hours(process, horizon, effort):
        curves: list[Curve] = follow(plan, [prospect], effort)
    if curves[0].notice:
        notify(curves[0].notice)
    return curves[0].shares
