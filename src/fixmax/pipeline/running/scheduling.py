"""Keep Snakemake's scheduler from taking the time of the jobs that run beside it."""

from contextlib import suppress
from typing import Any

_DEFAULT_RATE = (100, 1)  # jobs, and seconds


def stop_idle_polling(workflow: Any) -> None:
    """Lift the default limit on jobs per second in a local run. A cluster's limit stays, as does any other rate.

    Under a limit, each round of scheduling sets a timer for another, so every finished job adds one round a second for
    the rest of the run. Each round looks at the files of all waiting jobs. No flag turns the limit off.
    """
    with suppress(AttributeError):  # Snakemake promises none of these names, and without them the run is only slower
        limiter = workflow.scheduler.job_rate_limiter
        if limiter and workflow.local_exec and (limiter.max_jobs, limiter.timespan) == _DEFAULT_RATE:
            workflow.scheduler.job_rate_limiter = None
