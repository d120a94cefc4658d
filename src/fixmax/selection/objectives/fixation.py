"""The default objective: the fixation probability (fp), with the shortcuts that hold only for it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fixmax.fixation.choice.methods import Question
from fixmax.fixation.choice.plan import plan_for
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.roots import root_of
from fixmax.fixation.model.sides import Sides
from fixmax.fixation.questions.probability import estimate_sets
from fixmax.fixation.shared.intervals import Estimate
from fixmax.runtime.effort import Effort
from fixmax.runtime.time_limit import TimeLimit
from fixmax.selection.certificate import bound_on_own_fp
from fixmax.selection.objectives import search
from fixmax.selection.objectives.coverage import Coverage
from fixmax.selection.objectives.dual_sets import DualSets
from fixmax.selection.objectives.in_root import chosen_in_root
from fixmax.selection.task import Choice, Task


@dataclass(frozen=True)
class Fixation(Coverage):
    """The chance that the mutants take every node."""

    name = "fp"
    horizon = None
    only_all_nodes_reach_one = True  # all of the root, that is: from any other start, the mutants can die out

    def score(self, process: Process, seed_sets: Sequence[np.ndarray], method: str, effort: Effort) -> list[Estimate]:
        return estimate_sets(process, seed_sets, method, effort)

    def sets_to_cover(self, process: Process, effort: Effort) -> DualSets:
        return DualSets(process, effort)

    def worths(self, process: Process) -> np.ndarray:
        return process.pi

    def deciding_nodes(self, process: Process) -> np.ndarray:
        return process.drift.connectivity.only_root()

    def greedy(self, task: Task, effort: Effort) -> Choice:
        return chosen_in_root(search.greedy, task, effort)

    def refined(self, task: Task, effort: Effort) -> Choice:
        return chosen_in_root(search.refined, task, effort)

    def exhaustive(self, task: Task, effort: Effort) -> Choice:
        return chosen_in_root(search.exhaustive, task, effort)

    def neutral(self, task: Task, effort: Effort) -> Choice:
        return chosen_in_root(search.by_pi, task, effort)

    def bound_on_own_value(self, process: Process, seeds: np.ndarray, score: Estimate) -> float:
        return bound_on_own_fp(process, seeds, score)

    def is_solved(self, task: Task, effort: Effort) -> bool:
        root = root_of(task.process)
        process = root.process if root else task.process
        if process is None or process.is_neutral:
            return True
        return plan_for(process, Question.SEEDS, task.method, effort).solver is not None

    def worths_for_a_guess(self, process: Process, time_limit: TimeLimit) -> np.ndarray | None:
        """Give π, since for r ≤ 1 no less will do than at r = 1. Above 1, small sets are the cheap place to start."""
        if process.sides is Sides.FAVOURED or not process.drift.solved_within(time_limit):
            return None
        return process.pi
