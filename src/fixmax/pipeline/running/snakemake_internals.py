"""All that the workflow uses of Snakemake's ``workflow`` object, whose attributes Snakemake does not promise to keep.

If a new version lacks one, the function that needs it gives a notice, and the run goes on as plain Snakemake would.
The results are the same. The Snakefile passes the object in, so this module does not import Snakemake.
"""

import sys
from collections.abc import Sequence
from functools import cache
from typing import Any

from fixmax.pipeline.running import events

_DEFAULT_RATE = (100, 1)  # jobs, and seconds


def is_main_process(workflow: Any) -> bool:
    """Say whether this is the process that the user started. Snakemake reads the Snakefile again inside each job."""
    try:
        return bool(workflow.is_main_process)
    except AttributeError:
        is_job = "--target-jobs" in sys.argv  # the flag by which Snakemake starts a job
        if not is_job:
            _say_lacking("mark on its main process", "fixmax tells it from the command line")
        return not is_job


def stop_idle_polling(workflow: Any) -> None:
    """Lift the default limit on jobs per second in a local run. A cluster's limit stays, as does any other rate.

    Under a limit, each round of scheduling sets a timer for another, so every finished job adds one round a second for
    the rest of the run. Each round looks at the files of all waiting jobs. No flag turns the limit off.
    """
    try:
        limiter = workflow.scheduler.job_rate_limiter
        if not limiter or not workflow.local_exec:
            return
        if (limiter.max_jobs, limiter.timespan) == _DEFAULT_RATE:
            workflow.scheduler.job_rate_limiter = None
    except AttributeError:
        _say_lacking("rate limiter", "the run may be slower")


def take_turns_in_groups(workflow: Any) -> None:
    """Make each job on a cluster need the only unit of the resource ``turn``, if the profile asks for turns.

    Snakemake then sizes a group of jobs as if they ran one after another. workflow/rules/groups.smk says why.
    """
    try:
        if workflow.resource_scopes.get("turn") != "local":
            return
        # Look everything up first, so that a missing part leaves no change half made.
        is_local = workflow.is_local
        get_rule = workflow.get_rule
        resources_of_rules = [rule.resources for rule in workflow.rules]
        workflow.register_resource("turn", 1)
    except AttributeError:
        _say_lacking("table of resources", "a group of jobs on a cluster may ask for more CPUs and memory than it uses")
        return

    # Snakemake passes these arguments by their names.
    def turns_taken(wildcards: Any, rulename: str) -> int:
        return 0 if is_local(get_rule(rulename)) else 1

    for resources in resources_of_rules:
        resources["turn"] = turns_taken


def config_files(workflow: Any) -> list[str]:
    """List the files that the config was read from, a module's host included."""
    try:
        return list(map(str, workflow.configfiles))
    except AttributeError:
        _say_lacking("list of config files", "a label that YAML reads as a number is not noticed. Quote each label")
        return []


def is_made_by_a_rule(workflow: Any, path: str) -> bool:
    """Tell whether a rule can make this file, as one of a module's host may."""
    try:
        return any(rule.is_producer(path) for rule in workflow.rules)
    except AttributeError:
        _say_lacking("list of rules", "each file that the config names must be there before the run")
        return False


def up_to_date(workflow: Any, paths: Sequence[str]) -> list[str] | None:
    """Give those of the paths that this run made, or was asked for and found up to date.

    Give None if that cannot be known, or if nothing was run, as in a dry run or a listing of the rules.
    """
    try:
        if workflow.execution_settings is None or workflow.dryrun:
            return None
        # The graph of jobs is a property, which fails if the run ended before it was planned.
        if hasattr(type(workflow), "dag") and getattr(workflow, "dag", None) is None:
            return None
        dag = workflow.dag
        return [path for path in paths if _is_up_to_date(dag, path)]
    except AttributeError:
        _say_lacking("graph of jobs", "the verdict is not shown. A finished run has it in results/NAME/verdict.txt")
        return None


def _is_up_to_date(dag: Any, path: str) -> bool:
    makers = [job for job in dag.jobs if path in job.output]
    return any(dag.finished(job) or not dag.needrun(job) for job in makers)


@cache
def _say_lacking(part: str, consequence: str) -> None:
    """Give a notice, once, that is shown however the workflow was started."""
    text = f"This version of Snakemake lacks the {part} that fixmax knows, so {consequence}."
    if events.is_heard():
        events.send("warning", text=text)
    else:
        print(text, file=sys.stderr)
