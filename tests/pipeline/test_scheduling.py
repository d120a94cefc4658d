import subprocess
import sys
from types import SimpleNamespace

import pytest

from fixmax.pipeline.running.scheduling import stop_idle_polling

SNAKEFILE = """
import threading
from fixmax.pipeline.running.scheduling import stop_idle_polling

onstart:
    stop_idle_polling(workflow)

rule second:
    input: "first"
    run:
        print("timers:", any(isinstance(thread, threading.Timer) for thread in threading.enumerate()))

rule first:
    output: touch("first")
"""


@pytest.mark.parametrize(("limit", "timers"), [([], False), (["--max-jobs-per-timespan", "50/1s"], True)])
@pytest.mark.workflow
def test_only_a_limit_that_was_asked_for_wakes_the_scheduler(tmp_path, limit, timers):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--force-use-threads", "--scheduler", "greedy"]
    done = subprocess.run([*command, *limit], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert f"timers: {timers}" in done.stdout


def test_a_limiter_that_has_changed_its_names_is_left_alone():
    scheduler = SimpleNamespace(job_rate_limiter=(limiter := SimpleNamespace(rate=100)))
    stop_idle_polling(SimpleNamespace(scheduler=scheduler, local_exec=True))
    stop_idle_polling(SimpleNamespace())
    assert scheduler.job_rate_limiter is limiter
