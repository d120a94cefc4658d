import errno
import importlib
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import numba
import pytest

import fixmax
from fixmax.runtime import compiled, numba_internals, sources

PROGRAM = """
import numpy
from fixmax.fixation.shared import elimination
assert abs(elimination.stationary(numpy.array([[0.0, 1], [3, 0]]))[0] - 0.75) < 1e-15
print(sum(elimination.bypass.stats.cache_hits.values()))
"""


def test_processes_that_start_together_share_one_sound_cache(tmp_path):
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "stdout": subprocess.PIPE}
    racers = [subprocess.Popen([sys.executable, "-c", PROGRAM], **options) for _ in range(3)]
    assert [(racer.communicate(), racer.returncode)[1] for racer in racers] == [0, 0, 0]
    assert subprocess.run([sys.executable, "-c", PROGRAM], **options, check=True).stdout == b"1\n"


def test_no_kernel_is_compiled_twice_for_one_rule():
    """An int that stands for a float costs the user a second compile. Other tests' kernels must not count."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
        used, compiled_twice = fresh_process.submit(kernels_after_some_questions).result()
    assert used > 10
    assert compiled_twice == []


def kernels_after_some_questions():
    for graph in nx.karate_club_graph(), nx.cycle_graph(7, nx.DiGraph):
        for r in 0.9, 2:
            fixmax.compare(graph, 2, r, ["greedy", "refined", "closeness-sampled"], tol=0.05)
            fixmax.fixation_probability(graph, [0], r, "forward", tol=0.1)
    # The time between looks is at its lower limit for the first of these, and at its upper limit for the last.
    for r in 20, 1.2, 1.0001:
        fixmax.fixation_probability(nx.cycle_graph(40), [0], r, "dual", rule="birth-death", tol=0.1)
    modules = [module for name, module in sys.modules.items() if name.startswith("fixmax.")]
    kernels = {
        k
        for m in modules
        for k in vars(m).values()
        if isinstance(k, numba.core.dispatcher.Dispatcher) and isinstance(k._cache, numba_internals.ForgivingCache)
    }
    rules = {k: {tuple(compiled._functions_in(signature)) for signature in k.signatures} for k in kernels}
    return sum(map(bool, rules.values())), [k.__name__ for k in kernels if len(k.signatures) > len(rules[k])]


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_read_only_install(tmp_path, monkeypatch, home_is_writable):
    # Not even root can make a folder inside a file.
    (tmp_path / "file").touch()
    home = tmp_path / ("home" if home_is_writable else "file")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(sources, "PACKAGE", tmp_path / "file")
    monkeypatch.setattr(compiled.platformdirs, "user_cache_dir", lambda _: home)
    monkeypatch.setattr(compiled, "_cache_folder", compiled._cache_folder.__wrapped__)
    assert compiled.kernel(lambda x: x + 1)(1) == 2
    assert bool(list(tmp_path.rglob("*.nbi"))) == home_is_writable


def test_compiling_is_announced_once_and_only_when_it_happens(tmp_path):
    program = "import logging; logging.basicConfig(level='INFO')" + PROGRAM
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "capture_output": True, "check": True}
    runs = [subprocess.run([sys.executable, "-c", program], **options) for _ in range(2)]
    assert [run.stderr.count(b"Compiling kernels") for run in runs] == [1, 0]
    assert b"once only" not in runs[0].stderr  # another kind of question compiles other kernels


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Makes one kernel anew at each call, as a new process would, with its cache in tmp_path."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiled, "_cache_folder", compiled._cache_folder.__wrapped__)
    return lambda: compiled.kernel(lambda x: x + 1)


def test_two_signatures_share_no_file(fresh_kernel, tmp_path):
    """numba would number them in order of arrival, so that racing writers could swap their code."""
    writing, reading = fresh_kernel(), fresh_kernel()
    assert (writing(1), writing(0.5), reading(0.5), reading(1)) == (2, 1.5, 1.5, 2)
    assert len(reading.stats.cache_hits) == 2
    assert len({file.parent for file in tmp_path.rglob("*.nbc")}) == 2


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("kept_bytes", [0, 40])
def test_a_cache_file_that_was_cut_short_is_replaced(fresh_kernel, tmp_path, pattern, kept_bytes):
    fresh_kernel()(1)
    (file,) = tmp_path.rglob(pattern)
    os.truncate(file, kept_bytes)
    mending, later = fresh_kernel(), fresh_kernel()
    assert (mending(1), later(1)) == (2, 2)
    assert (len(mending.stats.cache_hits), len(later.stats.cache_hits)) == (0, 1)


def test_a_cache_folder_that_is_lost_in_mid_run(fresh_kernel, tmp_path):
    fresh_kernel()(1)
    add_one = fresh_kernel()
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").touch()
    assert add_one(1) == 2


def test_a_full_disk(fresh_kernel, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", refuse)
    assert fresh_kernel()(1) == 2
    assert not list(tmp_path.rglob("*.nb*"))


def test_the_users_own_numba_code_is_left_alone():
    scope = {}
    exec("def double(x): return 2 * x", scope)
    assert numba.njit(scope["double"])(2) == 4

    @numba.experimental.jitclass([("count", numba.int64)])
    class Counter:
        def __init__(self):
            self.count = 3

    assert Counter().count == 3


@pytest.mark.parametrize("module", ["fixmax.fixation.model.rules.pairwise", "fixmax.fixation.model.rules.death_birth"])
def test_the_cache_depends_on_the_file_of_a_function_that_a_kernel_takes(module):
    files = compiled._compiled_files(module)
    assert Path(importlib.import_module(module).__file__) in files
    assert sources.PACKAGE / "runtime/draws.py" in files
    assert sources.PACKAGE / "io/loading.py" not in files
