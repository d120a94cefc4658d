"""The spread: the expected share of the nodes that are mutants at a given time, the *horizon*.

Time runs so that, with no bias, the average node is updated once in a unit. The graph need not be strongly connected,
so nothing here may ask for π. See "The spread by a horizon" in docs/spread.md.

- ``curves.py`` has the question and its answer, and the intervals that both samplers share.
- ``solved.py`` is exact: at r = 1 on any graph, and at any bias on a small one.
- ``backward.py`` samples the dual from one random node. That suits a large share, and serves many seed sets at once.
- ``forward.py`` counts the mutants in runs that only flip. That suits a small share, and needs no dual.
- ``forecast.py`` finds out what a draw costs, and refuses work that could take hours.
"""

from collections.abc import Sequence

from fixmax.fixation.choice.methods import Question
from fixmax.fixation.choice.plan import follow, plan_for
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import Seeds
from fixmax.fixation.questions.spread.curves import Curve, Outlook
from fixmax.fixation.questions.spread.forecast import refusing_hours
from fixmax.fixation.shared.intervals import Share
from fixmax.notices import notify
from fixmax.runtime.effort import Effort


def shares_of(
    process: Process, sets: Sequence[Seeds], horizons: Sequence[float], method: str, effort: Effort
) -> list[list[Share]]:
    """Give each seed set's share at each horizon. The horizons must be distinct, and in increasing order."""
    plan = plan_for(process, Question.SPREAD, method, effort)
    later = tuple(float(horizon) for horizon in horizons if horizon > 0)
    outlooks = [Outlook(seeds, later) for seeds in sets if later and 0 < len(seeds) < process.n]
    curves: list[Curve] = []
    if outlooks:
        with refusing_hours(process, later[-1], effort):
            curves = follow(plan, outlooks, effort.child("spread"))
    for notice in dict.fromkeys(curve.notice for curve in curves if curve.notice):
        notify(notice)

    # At time 0, and with no seeds or only seeds, the share is that of the start.
    computed = iter(curves)
    answers = []
    for seeds in sets:
        at_start = len(seeds) / process.n
        shares = next(computed).shares if later and 0 < at_start < 1 else []
        unchanged = [Share(at_start, at_start, at_start, "exact")] * (len(horizons) - len(shares))
        answers.append(unchanged + shares)
    return answers
