"""The method ``auto``: which of the others suits the case."""

from collections.abc import Sequence

from fixmax.fixation.dual import rare, scorer
from fixmax.fixation.exact import table
from fixmax.fixation.forward import local_choice
from fixmax.fixation.intervals import Estimate
from fixmax.fixation.methods import SMALL_GRAPH
from fixmax.fixation.process import Process
from fixmax.fixation.starts import Seeds
from fixmax.runtime.effort import Effort


def estimates(process: Process, sets: Sequence[Seeds], effort: Effort) -> list[Estimate]:
    if process.r == 1:
        return table.estimates(process, sets, effort)
    if is_small(process) and (solved := table.table_if_solvable(process, effort.budget, table.entries_of(sets))):
        return solved.estimates(sets)
    if process.r < 1:
        return rare.where_needed(process, sets, effort)
    return local_choice.estimates_if_cheaper(process, sets, effort) or scorer.estimates(process, sets, effort)


def is_small(process: Process) -> bool:
    return process.n <= SMALL_GRAPH
