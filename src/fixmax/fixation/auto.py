"""The method ``auto``: which of the others suits the case."""

from collections.abc import Sequence

from fixmax.fixation import below_one
from fixmax.fixation.dual import scorer
from fixmax.fixation.exact import table
from fixmax.fixation.forward import local_choice
from fixmax.fixation.guided import sampler as guided
from fixmax.fixation.guided.groups import can_guide
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.methods import SMALL_GRAPH
from fixmax.fixation.process import Process
from fixmax.fixation.starts import Seeds
from fixmax.runtime.effort import Effort


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    if process.r == 1:
        return table.estimates(process, sets, effort)
    if is_small(process) and (solved := table.table_if_solvable(process, effort.budget, table.entries_of(sets))):
        found = solved.estimates(sets)
        # Below the solver's range, guided runs still give the logarithm.
        if process.r < 1 and can_guide(process) and not all(each.low for each in found):
            return [
                each if each.low else guided.estimates(process, [seeds], effort)[0]
                for seeds, each in zip(sets, found, strict=True)
            ]
        return found
    if process.r < 1:
        return below_one.estimates(process, sets, effort)
    return local_choice.estimates_if_cheaper(process, sets, effort) or scorer.estimates(process, sets, effort)


def is_small(process: Process) -> bool:
    return process.n <= SMALL_GRAPH
