"""What other systems lack is taken away here."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LIKE_WINDOWS = """
import importlib, os, pkgutil, sys
import numpy, numba, scipy.sparse, matplotlib.figure, pandas

sys.modules.update(fcntl=None, resource=None, termios=None, pwd=None, grp=None)
for name in "sched_getaffinity", "execv", "geteuid", "killpg":
    vars(os).pop(name, None)
import fixmax
for module in pkgutil.walk_packages(fixmax.__path__, "fixmax."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
os.chdir(sys.argv[1])
fixmax.pipeline.running.lock.mark_as_running()
print(fixmax.fixation_probability(numpy.ones((3, 3)), [0], 1))
"""


def test_the_library_needs_nothing_that_only_posix_has(tmp_path):
    result = subprocess.run([sys.executable, "-c", LIKE_WINDOWS, tmp_path], capture_output=True, text=True)
    assert result.stdout == "fp = 0.333333 (exact)\n", result.stderr


def test_nothing_relies_on_a_long_double():
    """On Apple silicon and on Windows, it is a plain one."""
    assert [
        path.name for path in ROOT.glob("src/**/*.py") if re.search("longdouble|float128", path.read_text("utf-8"))
    ] == []


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_on_windows_make_looks_in_scripts():
    plan = subprocess.check_output(["make", "-n", "OS=Windows_NT", "VENV=new"], cwd=ROOT, text=True)
    assert "new/Scripts/python -m fixmax" in plan
    assert "new/bin" not in plan
