import json
import os
import re
import signal
import subprocess
import sys
import termios

import pandas as pd
import pytest

from fixmax import cli

ELEGANS = ["ns:celegansneural", "--weight", "value", "--largest-component"]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "odd.csv").write_text('source,target\n=1+1,<b>\n<b>,$x_\n$x_,"Smith, J"\n"Smith, J",=1+1\n=1+1,007\n')

    def run(*arguments, code=0):
        monkeypatch.setattr(sys, "argv", ["fixmax", *arguments])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        out, err = capsys.readouterr()
        assert stop.value.code == code, err
        return err if code else json.loads(out) if "--json" in arguments else out

    return run


def test_info(run, caplog):
    facts = run("info", *ELEGANS, "--json")
    assert [facts[key] for key in ("nodes", "edges", "directed", "weighted")] == [239, 1912, True, True]
    assert "nodes: 297" in run("info", "ns:celegansneural")
    assert "sizes 239, 2" in caplog.text


def test_estimate(run, tmp_path):
    found = run("estimate", "odd.csv", "--seeds", "007, <b>", "-r", "1", "--json")
    assert (found["fp"], found["method"], found["nodes"]) == (pytest.approx(0.3), "exact", 5)
    (tmp_path / "seeds.txt").write_text("Smith, J\r\n\r\n=1+1\r\n", "utf-16")
    assert run("estimate", "odd.csv", "--seeds-file", "seeds.txt", "-r", "1") == "fp = 0.5 (exact)\n"


def test_an_empty_seeds_file_gives_zero_and_a_notice(run, tmp_path, caplog):
    (tmp_path / "seeds.txt").write_text("\n")
    assert run("estimate", "odd.csv", "--seeds-file", "seeds.txt", "-r", "2", "--json")["fp"] == 0
    assert "seeds.txt names no node" in caplog.text


def test_select(run):
    found = run("select", *ELEGANS, "-k", "5%", "-r", "1.05", "--tol", "0.02", "--json")
    assert (len(found["seeds"]), found["strategy"], found["method"]) == (12, "refined", "dual")
    assert found["low"] < found["fp"] <= found["upper_bound"]
    found = run("select", "odd.csv", "-k", "1", "-r", "2", "--strategy", "degree", "--json")
    assert (found["seeds"], found["upper_bound"]) == (["=1+1"], None)
    assert "upper bound" in run("select", "odd.csv", "-k", "1", "-r", "2")


def test_compare(run, tmp_path):
    (tmp_path / "odd.csv").rename(tmp_path / "$x_$.csv")
    assert "pagerank" in run("compare", "$x_$.csv", "-k", "2", "-r", "0.5,1,2", "-o", "out")
    assert len(pd.read_csv(tmp_path / "out/tables/fixation.csv")) == 21
    assert "'=1+1" in set(pd.read_csv(tmp_path / "out/tables/seeds.csv")["node"])
    assert (tmp_path / "out/figures/heuristics.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("estimate odd.csv --seeds 07 -r 2", "Did you mean '007'"),
        ("estimate odd.csv -r 2", "--seeds"),
        ("estimate odd.csv --seeds 007 -r 1,5", "r must be"),
        ("select odd.csv -k 9 -r 2", "k must be"),
        ("select odd.csv -k 1 -r -2", "r must be"),
        ("select ns:polblogs -k 1 -r 2", "--largest-component"),
        ("info odd.csv --weight w --unweighted", "not both"),
        ("info ns:karate/78", "FIXMAX_OFFLINE"),
        ("info .", "cannot be opened"),
        ("compare odd.csv -k 1 -o odd.csv", "Cannot write"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(run, arguments, message):
    (line,) = run(*arguments.split(), code=2).splitlines()
    assert message in line


def test_a_seed_with_a_comma_is_not_split_quietly(run):
    assert "--seeds-file" in run("estimate", "odd.csv", "--seeds", "Smith, J", "-r", "2", code=2)


def test_help_imports_nothing_heavy():
    code = "import sys, fixmax.cli; print({'numpy', 'numba', 'pandas', 'snakemake'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_interval_so_far():
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    command = [
        sys.executable,
        "-m",
        "fixmax",
        "estimate",
        *ELEGANS,
        "--seeds",
        "2,12",
        "-r",
        "1.05",
        "--tol",
        "1e-5",
        "--json",
    ]
    with subprocess.Popen(
        [*command, "--threads", "1", "--max-seconds", "60"], stdout=subprocess.PIPE, stderr=theirs
    ) as process:
        os.close(theirs)
        shown = b""
        while not re.search(rb"left \| scoring chains, fp = 0", shown):
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate(timeout=60)[0])
    os.close(ours)
    assert process.returncode == 0
    assert found["notice"].startswith("Interrupted")
    assert found["low"] < found["fp"] < found["high"]


def test_help_puts_the_question_first_then_the_file_then_accuracy(command):
    text = command("select", "--help").out
    marks = (
        "The question:",
        "-k ",
        "--rule",
        "Reading the graph:",
        "--directed",
        "Accuracy",
        "--rtol",
        "Output:",
        "--json",
    )
    places = [text.index(mark) for mark in marks]
    assert places == sorted(places)
