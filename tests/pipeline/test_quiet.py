import io
import sys
from functools import partial
from types import SimpleNamespace

import pytest
from snakemake.jobs import GroupJob, Job
from snakemake.logging import LogEvent, logger

from fixmax.pipeline.running import events
from fixmax.pipeline.running.quiet import Display


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_an_event_is_found_after_a_line_that_another_thread_left_open(monkeypatch, capsys):
    monkeypatch.setenv(events.LISTENING, "1")
    events.say("two\nlines")
    assert events.split("half a line" + capsys.readouterr().err) == (
        "half a line",
        {"kind": "text", "text": "two\nlines"},
    )


def test_a_terminal_gets_one_bar_with_the_stage_and_the_time_left(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    display = Display(tmp_path, tmp_path / "full.log")
    display.show("progress", done=3, total=4)
    display.show("started", rule="simulate_forward")
    assert "\n" not in terminal.getvalue()
    assert terminal.getvalue().rpartition("\r")[2].startswith(" 75%")
    assert " left | simulating forwards" in terminal.getvalue()


@pytest.mark.parametrize("exit_code", [0, 1])
def test_a_flood_of_trouble_stays_short_and_a_retried_failure_is_none(tmp_path, capsys, exit_code):
    display = Display(tmp_path, tmp_path / "full.log")
    for number in range(200):
        (tmp_path / f"{number}.log").write_text("notice: so far so good\nerror: It broke.\n")
        display.show("warning", text=f"Warning {number}")
        display.show("failed", jobs=[("refine", [f"{number}.log"])])
        display.show("progress", done=number, total=200)
    display.close(exit_code)
    shown = capsys.readouterr().err
    assert shown.count("\n") < 25
    assert (f"Error in rule refine: It broke.\n  Its log: {tmp_path / '0.log'}" in shown) == bool(exit_code)


@pytest.fixture
def after_a_failed_group(tmp_path, monkeypatch, capsys):
    """What is shown when Snakemake's own code reports a group whose jobs end with these logs."""

    def job(number):
        facts = {"rule_name": "evaluate", "jobid": number, "log": [f"{number}.log"], "event": LogEvent.JOB_ERROR}
        made = SimpleNamespace(rule=SimpleNamespace(name="evaluate"), get_log_error_info=lambda *_, **__: facts)
        made.log_error, made.dag = partial(Job.log_error, made), SimpleNamespace(jobid=lambda _: number)
        return made

    def shown(*logs):
        for number, text in enumerate(logs):
            (tmp_path / f"{number}.log").write_text(text)
        monkeypatch.setenv(events.LISTENING, "1")
        monkeypatch.setattr(logger, "handlers", [events.Relay()])
        group = SimpleNamespace(groupid="scoring", jobs=[job(number) for number in range(len(logs))])
        for attempt in 1, 2:
            GroupJob.log_error(group, aux_logs=[f"slurm-{attempt}.log"])
        display = Display(tmp_path, tmp_path / "full.log")
        for line in capsys.readouterr().err.split("\n"):
            if event := events.split(line)[1]:
                display.show(**event)
        display.close(1)
        return capsys.readouterr().err

    return shown


def test_only_the_job_that_failed_in_a_group_is_blamed(after_a_failed_group, tmp_path):
    shown = after_a_failed_group("seconds: 1.0\n", "error: It broke.\n", "")
    assert shown.count("Error in") == 1
    assert f"Error in rule evaluate: It broke.\n  Its log: {tmp_path / '1.log'}" in shown


def test_a_group_that_was_killed_is_one_failure(after_a_failed_group, tmp_path):
    shown = after_a_failed_group("seconds: 1.0\n", "", "")
    assert shown.count("Error in") == 1
    assert "Error in a group of 3 jobs (evaluate): It ended without a message" in shown
    assert f"Its log: {tmp_path / 'slurm-2.log'}" in shown


def test_a_killed_group_of_one_job_points_to_the_log_of_slurm(after_a_failed_group, tmp_path):
    shown = after_a_failed_group("")
    assert shown.count("Error in") == 1
    assert "Error in rule evaluate: It ended without a message" in shown
    assert f"Its log: {tmp_path / 'slurm-2.log'}" in shown


@pytest.mark.parametrize(
    ("own_text", "cluster_logs", "named"),
    [("", ["slurm.log"], "slurm.log"), ("error: It broke.\n", ["slurm.log"], "own.log"), ("", [], "own.log")],
)
def test_a_job_outside_a_group_points_to_the_log_that_says_why(
    tmp_path, monkeypatch, capsys, own_text, cluster_logs, named
):
    (tmp_path / "own.log").write_text(own_text)
    monkeypatch.setenv(events.LISTENING, "1")
    monkeypatch.setattr(logger, "handlers", [events.Relay()])
    facts = {"rule_name": "check_theory", "jobid": 1, "log": ["own.log", *cluster_logs], "event": LogEvent.JOB_ERROR}
    logger.error("Error in rule check_theory", extra=facts)
    display = Display(tmp_path, tmp_path / "full.log")
    display.show(**events.split(capsys.readouterr().err)[1])
    display.close(1)
    assert f"Its log: {tmp_path / named}" in capsys.readouterr().err


def test_the_check_of_the_centralities_has_a_stage_of_its_own(tmp_path, capsys):
    display = Display(tmp_path, tmp_path / "full.log")
    display.show("started", rule="check_heuristics")
    display.show("progress", done=1, total=2)
    assert "1 of 2 jobs done: checking the heuristics" in capsys.readouterr().err


def test_a_job_that_a_retry_mended_is_not_blamed_when_another_fails(tmp_path, capsys):
    display = Display(tmp_path, tmp_path / "full.log")
    for rule in "refine", "evaluate":
        display.show("failed", jobs=[(rule, [f"{rule}.log"])])
    (tmp_path / "refine.log").write_text("seconds: 1.0\n")
    display.close(1)
    shown = capsys.readouterr().err
    assert "Error in rule evaluate: It ended without a message" in shown
    assert "refine" not in shown
