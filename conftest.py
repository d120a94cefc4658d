import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

import fixmax
from fixmax import cli, notices

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val):
    """Parallel workers must agree on the test ids, and gzip and zip data hold the time of their making."""
    return "bytes" if isinstance(val, bytes) else None


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    """No test sees the user's cache or mirror, or opens a connection unless it asks to."""
    for name in [name for name in os.environ if name.startswith("FIXMAX_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("FIXMAX_OFFLINE", "1")
    monkeypatch.setenv("FIXMAX_CACHE", str(tmp_path / "fixmax-cache"))
    monkeypatch.setattr(notices, "_tell_of_compiling", lambda _: None)  # or output would depend on the order of tests


@pytest.fixture
def brief_runs(monkeypatch):
    """For r < 1, cut the work that is done however easy the case is. The tests of guided runs and races keep it."""
    monkeypatch.setattr("fixmax.fixation.methods.guided.sampler._FEWEST_EVENTS", 5e4)
    monkeypatch.setattr("fixmax.fixation.methods.guided.sampler._CHECK_EVENTS", 2e6)
    monkeypatch.setattr("fixmax.selection.racing.below_one._EVENTS_PER_NODE", 2e5)


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party samples and reference values beside the checkout."""
    folder = Path(__file__).resolve().parents[1] / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("needs the third-party samples and reference values in ../shared")
    return folder


@pytest.fixture(scope="session")
def elegans():
    return fixmax.load("ns:celegansneural", weight="value", largest_component=True)


@pytest.fixture
def command(monkeypatch, capsys, caplog):
    """Run the command line in this process. ``err`` has the notices too, as it would in a terminal."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fixmax", *map(str, arguments)])
        caplog.clear()
        with pytest.raises(SystemExit) as stop:
            cli.main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err="".join(f"{m}\n" for m in caplog.messages) + err)

    return run


@pytest.fixture
def said(caplog):
    """``caplog``, with the line on how a graph was read."""
    caplog.set_level("INFO", "fixmax")
    return caplog


@pytest.fixture
def read(tmp_path):
    """Load a file with this content."""

    def read(content, **options):
        path = tmp_path / "graph.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return fixmax.load(path, **options)

    return read
