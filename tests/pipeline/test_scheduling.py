import subprocess
import sys
from types import SimpleNamespace

import pytest

from fixmax.pipeline.running import events, snakemake_internals
from fixmax.pipeline.running.snakemake_internals import (
    is_main_process,
    stop_idle_polling,
    take_turns_in_groups,
    up_to_date,
)

SNAKEFILE = """
import threading
from fixmax.pipeline.running.snakemake_internals import stop_idle_polling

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


@pytest.fixture
def notices(capsys):
    """Gives the lines that were said since the test began."""
    snakemake_internals._say_lacking.cache_clear()
    return lambda: capsys.readouterr().err.split("\n")[:-1]


def test_a_limiter_that_has_changed_its_names_is_left_alone(notices):
    scheduler = SimpleNamespace(job_rate_limiter=(limiter := SimpleNamespace(rate=100)))
    stop_idle_polling(SimpleNamespace(scheduler=scheduler, local_exec=True))
    stop_idle_polling(SimpleNamespace())
    assert scheduler.job_rate_limiter is limiter
    (notice,) = notices()
    assert "may be slower" in notice


def test_a_quiet_run_hears_of_a_missing_part(notices, monkeypatch):
    monkeypatch.setenv(events.LISTENING, "1")
    stop_idle_polling(SimpleNamespace())
    (notice,) = notices()
    assert events.split(notice)[1]["kind"] == "warning"


@pytest.mark.parametrize(("flags", "is_main"), [([], True), (["--target-jobs", "all:"], False)])
def test_without_its_mark_the_main_process_is_told_by_its_flags(flags, is_main, notices, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["snakemake", *flags])
    assert is_main_process(SimpleNamespace()) == is_main
    assert len(notices()) == is_main


@pytest.mark.parametrize("part", ["resource_scopes", "is_local", "get_rule", "rules", "register_resource"])
def test_without_a_part_of_the_resources_no_job_takes_turns(part, notices):
    rule = SimpleNamespace(resources={})
    registered = {}
    workflow = SimpleNamespace(
        resource_scopes={"turn": "local"},
        is_local=None,
        get_rule=None,
        rules=[rule],
        register_resource=registered.__setitem__,
    )
    delattr(workflow, part)
    take_turns_in_groups(workflow)
    assert rule.resources == registered == {}
    (notice,) = notices()
    assert "more CPUs" in notice


@pytest.mark.parametrize("part", ["dag", "execution_settings", "dryrun"])
def test_without_the_graph_of_jobs_a_notice_says_where_the_verdict_is(part, notices):
    dag = SimpleNamespace(jobs=[SimpleNamespace(output=["made"])], finished=lambda job: True)
    workflow = SimpleNamespace(dag=dag, execution_settings=object(), dryrun=False)
    assert up_to_date(workflow, ["made", "other"]) == ["made"]
    delattr(workflow, part)
    assert up_to_date(workflow, ["made"]) is None
    (notice,) = notices()
    assert "verdict.txt" in notice


def test_a_run_that_ended_before_it_was_planned_gets_no_notice(notices):
    class Unplanned:
        execution_settings = object()
        dryrun = False
        dag = property(lambda self: self._dag)

    assert up_to_date(Unplanned(), ["made"]) is None
    assert notices() == []
