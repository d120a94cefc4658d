"""The checks that run in part: the Makefile's lists of tests, and the parts of make bench and make verify."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from verification import __main__ as verification

from benchmarks.common import row
from benchmarks.stored import Measured, measure

ROOT = Path(__file__).parents[2]
MEASURED = ROOT / "docs/measured"


def listed_in_makefile(variable):
    lines = re.findall(rf"^{variable} \+?= (.*)", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    return [ROOT / path for path in " ".join(lines).split()]


@pytest.mark.parametrize("variable", ["BRIEF_PASS", "GRAPH_TOOL_TESTS", "NEWEST_PYTHON_TESTS"])
def test_the_listed_tests_exist(variable):
    paths = listed_in_makefile(variable)
    assert paths
    assert [path for path in paths if not path.exists()] == []


def test_every_test_that_needs_graph_tool_runs_beside_it():
    listed = listed_in_makefile("GRAPH_TOOL_TESTS")
    for path in ROOT.glob("tests/**/test_*.py"):
        if re.search(r"\bgraph[_]tool\b", path.read_text("utf-8")):
            assert any(path.is_relative_to(each) for each in listed), path


@pytest.mark.parametrize("path", sorted(MEASURED.glob("*.csv")), ids=lambda path: path.stem)
def test_every_stored_row_names_its_commit(path):
    assert pd.read_csv(path, dtype=str, keep_default_na=False)["commit"].str.match("[0-9a-f]{40}").all()


def test_a_part_of_the_benchmark_replaces_its_own_rows_alone(tmp_path):
    path = Path(shutil.copy(MEASURED / "benchmark.csv", tmp_path))
    before = path.read_text("utf-8").splitlines()
    parts = dict.fromkeys(pd.read_csv(path)["part"])
    parts["reading"] = lambda: Measured([row("fake", "time", [1 / 3], "s")], [{"n": 5}])
    measure(parts, ["reading"], tmp_path, "abc")
    old = [number for number, line in enumerate(before) if ",reading," in line]
    new_line = "fake,time,0.333333,0.333333,0.333333,s,reading,abc"
    assert path.read_text("utf-8").splitlines() == [*before[: old[0]], new_line, *before[old[-1] + 1 :]]
    assert (tmp_path / "reading.csv").read_text("utf-8") == "n,commit\n5,abc\n"


def test_all_parts_of_the_benchmark_run_if_none_is_named(tmp_path):
    parts = dict.fromkeys("ab", lambda: Measured([row("fake", "time", 1, "s")]))
    measure(parts, [], tmp_path, "abc")
    assert list(pd.read_csv(tmp_path / "benchmark.csv")["part"]) == ["a", "b"]


def test_a_part_of_the_verification_writes_its_own_table_alone(tmp_path, monkeypatch):
    fake = SimpleNamespace(jobs=lambda: [{"family": "fake", "met": True, "seconds": 0}])
    monkeypatch.setattr(verification, "PARTS", {"fake": fake, "other": None})
    monkeypatch.setattr(verification, "ProcessPoolExecutor", lambda *_, **__: ThreadPoolExecutor(1))
    monkeypatch.setattr(verification, "timed_row", dict)
    monkeypatch.setattr(verification, "commit", lambda: "abc")
    verification.main(tmp_path, "fake")
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == {
        "fake.csv": "family,commit\nfake,abc\n"
    }


def test_an_unknown_part_lists_the_parts(tmp_path):
    with pytest.raises(SystemExit, match="The parts are: a, b"):
        measure(dict.fromkeys("ab"), ["a", "c"], tmp_path, "abc")
    with pytest.raises(SystemExit, match="The parts are: quality, coverage_guided"):
        verification.main(tmp_path, "c")
