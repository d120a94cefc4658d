import io
import sys

import pytest

from fixmax.pipeline import events
from fixmax.pipeline.quiet import Display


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
        display.show("failed", rule="refine", logs=[f"{number}.log"])
        display.show("progress", done=number, total=200)
    display.close(exit_code)
    shown = capsys.readouterr().err
    assert shown.count("\n") < 25
    assert (f"Error in rule refine: It broke.\n  Its log: {tmp_path / '0.log'}" in shown) == bool(exit_code)
