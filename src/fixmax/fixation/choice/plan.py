"""From a process and a question to the methods to try, and from those to an answer.

A plan has up to three stages:

1. A solver, if the graph has so few nodes, or so few classes of twins, that it is quick.
2. A sampler, if there is no such solver or it fails.
3. A solver as the last resort, if the sampled answer falls short and the graph is within the solver's real limit.

If chains then still have not mixed, and the user's time limit leaves room, stage 2 is repeated with more patience.

A method that the user names is the whole plan. The one exception is the search for seeds: see
``_plan_for_sampled_seeds``.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar

from fixmax.errors import ConvergenceError, InputError
from fixmax.fixation.choice.methods import AUTO, DUAL, METHODS, Answering, Method, Question
from fixmax.fixation.choice.weighing import weigh
from fixmax.fixation.methods.dual.pilot import with_more_patience
from fixmax.fixation.methods.exact.limits import OutOfTime
from fixmax.fixation.model.process import Process
from fixmax.fixation.model.starts import EveryNode
from fixmax.notices import notify
from fixmax.runtime.effort import FIRST_SHARE, Effort


class HasNotice(Protocol):
    @property
    def notice(self) -> str | None:
        """Why the answer is less precise than was asked, or None."""


Answer = TypeVar("Answer", bound=HasNotice)
Solution = TypeVar("Solution")


@dataclass(frozen=True)
class Plan:
    """The methods to try for one question on one process."""

    process: Process
    question: Question
    is_automatic: bool  # false if the user named the method
    solver: Method | None = None
    samplers: tuple[Method, ...] = ()  # all but the last may give way
    last_resort: Method | None = None

    @property
    def needs_pi(self) -> bool:
        """Tell whether π must be found first. Every method that uses the dual starts from it."""
        return any(DUAL in method.needs for method in (self.solver, *self.samplers) if method)

    def function_of(self, method: Method) -> Answering:
        # With no sampler to leave the question to, a solver must not decline it.
        if self.is_automatic and self.samplers and self.question in method.auto_functions:
            return method.auto_functions[self.question]
        return method.functions[self.question]


def plan_for(process: Process, question: Question, name: str, effort: Effort) -> Plan:
    """Decide which methods answer this question. ``name`` is the one that the user asked for, or "auto"."""
    if name == AUTO:
        return _automatic_plan(process, question, effort)
    if question is Question.SEEDS and not any(method.is_solver for method in METHODS if method.name == name):
        return _plan_for_sampled_seeds(process, name, effort)
    named = [method for method in METHODS if method.name == name and method.answers(question)]
    if not named:
        raise InputError(f"The method {name!r} does not answer this. {advice(process, question, instead_of=name)}")
    for method in named:
        if method.unmet_need(process):
            continue
        if method.is_solver:
            return Plan(process, question, is_automatic=False, solver=method)
        return Plan(process, question, is_automatic=False, samplers=(method,))
    unmet = named[-1].unmet_need(process)  # of entries that share a name, the last is the most general
    assert unmet
    raise InputError(f"The method {name!r} {unmet.refusal(process)}. {advice(process, question, instead_of=name)}")


def advice(process: Process, question: Question, instead_of: str) -> str:
    """Say which other methods can answer this question on this process."""
    if question is Question.SEEDS:
        return "Use the strategy 'refined' with the method 'auto'."
    names = [method.name for method in _suitable(process, question) if method.name != instead_of]
    *others, last = [repr(name) for name in dict.fromkeys([AUTO, *names])]
    return f"Use the method {', '.join(others)} or {last}." if others else f"Use the method {last}."


def _suitable(process: Process, question: Question) -> list[Method]:
    return [method for method in METHODS if method.answers(question) and not method.unmet_need(process)]


def _automatic_plan(process: Process, question: Question, effort: Effort) -> Plan:
    suitable = _suitable(process, question)
    solvers = [method for method in suitable if method.is_solver]
    quick_solvers = [method for method in solvers if method.auto_uses(process, effort)]
    samplers = []
    for method in suitable:
        if not method.is_solver and method.auto_uses(process, effort):
            samplers.append(method)
            if not method.turns:
                break
    plan = Plan(process, question, is_automatic=True, samplers=tuple(samplers))
    if quick_solvers:
        return replace(plan, solver=quick_solvers[0])
    return replace(plan, last_resort=solvers[0] if solvers else None)


def _plan_for_sampled_seeds(process: Process, name: str, effort: Effort) -> Plan:
    """A sampler's name says how the seeds are scored afterwards. The search itself uses the sampler that suits."""
    automatic = _automatic_plan(process, Question.SEEDS, effort)
    # Forward runs are too slow to search with, so naming them does not rule out solving a small graph.
    solver = automatic.solver if name == "forward" else None
    return replace(automatic, solver=solver, last_resort=None)


def solve_first(plan: Plan, solve: Callable[[Effort], Solution], effort: Effort) -> Solution | None:
    """Run stage 1, by calling ``solve``. Give None if the caller should sample."""
    if plan.solver is None:
        return None
    try:
        return solve(effort.share(FIRST_SHARE) if plan.samplers else effort)
    except OutOfTime as error:
        if not plan.samplers:
            raise
        notify(f"{error.reason} before the exact solver was done, so the answer is sampled instead.")
    except ConvergenceError as error:
        if not plan.samplers:
            raise ConvergenceError(f"{error} {advice(plan.process, plan.question, plan.solver.name)}") from None
        notify("The exact solver could not bound its error on this graph, so the answer is sampled instead.")
    return None


def solve_as_last_resort(plan: Plan, solve: Callable[[Effort], Solution], effort: Effort) -> Solution | None:
    """Run stage 3, by calling ``solve``. Give None if the sampled answer must stand, with its own notice."""
    if plan.last_resort is None or effort.time_limit.ended():
        return None
    try:
        return solve(effort.share(FIRST_SHARE))
    except ConvergenceError:  # OutOfTime is one too
        return None


def follow(
    plan: Plan,
    starts: Sequence[Any],
    effort: Effort,
    awaits_mixing: Callable[[Answer], bool] = lambda answer: False,
    width: Callable[[Answer], float] = lambda answer: 0.0,
) -> list[Answer]:
    """Go through the plan's stages, and give an answer for each start.

    The dual has *mixed* once it has forgotten how it began, and it gets only so much work to do that in. If an answer
    ``awaits_mixing`` and the user's time limit leaves room, the dual gets longer and the sampling is repeated. Of the
    two answers, that with the smaller ``width`` stands.
    """
    process = plan.process
    if plan.solver:
        solve = plan.function_of(plan.solver)
        solved = solve_first(plan, lambda limited: solve(process, starts, limited), effort)
        if solved is not None:
            return solved
    answers: list[Answer] = _sample(plan, starts, effort)
    answers = _solve_what_fell_short(plan, starts, answers, effort)
    if not (process.has_dual and any(map(awaits_mixing, answers))):
        return answers
    patient = with_more_patience(process, effort)
    if patient is None:
        return answers
    repeated: list[Answer] = _sample(plan, starts, patient)
    return [min(first, second, key=width) for first, second in zip(answers, repeated, strict=True)]


def _sample(plan: Plan, starts: Sequence[Any], effort: Effort) -> list[Answer]:
    if not plan.samplers:
        raise InputError("No method takes so strong a bias on a graph of this size. Ask for one from 1e-4 to 1e4.")
    *earlier, last = plan.samplers
    rivals = [(plan.function_of(method), method.turns[plan.question]) for method in earlier]
    return weigh(rivals, plan.function_of(last), plan.process, starts, effort)


def _solve_what_fell_short(plan: Plan, starts: Sequence[Any], answers: list[Answer], effort: Effort) -> list[Answer]:
    short = [index for index, answer in enumerate(answers) if answer.notice]
    if not (short and plan.last_resort):
        return answers
    if isinstance(starts, EveryNode):  # a ranking should not mix solved and sampled values
        short = list(range(len(starts)))
    solve = plan.last_resort.functions[plan.question]
    short_starts = [starts[index] for index in short]
    solved = solve_as_last_resort(plan, lambda limited: solve(plan.process, short_starts, limited), effort)
    improved = list(answers)
    for index, answer in zip(short, solved or [], strict=False):
        if not answer.notice:  # a value below the solver's range is only a bound, and no improvement
            improved[index] = answer
    return improved
