"""Each private part of numba is taken away in turn. Kernels must still run, and one notice must say what is lost."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from numba.core import caching

from fixmax.runtime import clock, compiled, numba_internals


@pytest.fixture(autouse=True)
def fresh(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiled, "_cache_folder", compiled._cache_folder.__wrapped__)
    numba_internals._say_lacking.cache_clear()


def test_the_installed_numba_has_every_part(tmp_path, caplog):
    assert compiled.kernel(lambda x: x + 1)(1) == 2
    assert list(tmp_path.rglob("*.nbi"))
    assert {"no_cfunc_wrapper", "no_cpython_wrapper", "forceinline", "_nrt"} <= compiled._INLINE_OPTIONS.keys()
    assert caplog.messages == []


@pytest.mark.parametrize(
    "name", ["FunctionCache", "CompileResultCacheImpl", "_SourceFileBackedLocatorMixin", "_CacheLocator"]
)
def test_without_a_cache_class_nothing_is_stored(name, tmp_path, monkeypatch, caplog):
    monkeypatch.delattr(caching, name)
    assert compiled.kernel(lambda x: x + 1)(1) == 2
    assert compiled.kernel(lambda x: x + 2)(1) == 3
    assert not list(tmp_path.rglob("*.nbi"))
    (notice,) = caplog.messages
    assert "compiles its kernels anew" in notice


def test_a_dispatcher_without_the_private_attributes_is_left_alone(caplog):
    dispatcher = SimpleNamespace()
    numba_internals.keep_on_disk(dispatcher, folder_for=None, on_miss=None)
    numba_internals.wrap_compiling(dispatcher, clock.paused)
    assert vars(dispatcher) == {}
    assert "compiles its kernels anew" in caplog.messages[0]
    assert "counts against time limits" in caplog.messages[1]


WITHOUT_OPTIONS = """
from numba.core import cpu
del cpu.CPUTargetOptions
from fixmax.runtime import compiled
print(list(compiled._INLINE_OPTIONS))
double = compiled.as_argument(lambda x: 2 * x)
call = compiled.call
print(compiled.kernel(lambda function, x: call(function, x))(double, 4))
"""


def test_without_the_private_options_kernels_still_run():
    # numba's own code is loaded first, since it still refers to the class that is taken away.
    program = "import numba; numba.njit(lambda: 0)()" + WITHOUT_OPTIONS
    done = subprocess.run([sys.executable, "-c", program], env=os.environ, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["['error_model']", "8"], done.stderr
    assert done.stderr.count("kernels may be slower") == 4
