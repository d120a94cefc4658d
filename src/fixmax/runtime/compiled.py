"""How kernels are compiled and cached.

numba's own cache numbers its files in order of arrival and does not notice a change to an inlined function
in another file. Jobs that start together on unlike machines could then load each other's code. Here a module's
kernels have a folder that is named for their sources, numba's version and the processor, and each kernel has one
signature. So racing writers store the same thing, by atomic rename.
"""

import os
import re
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import platformdirs
from numba.core import event

from fixmax.notices import say_compiling
from fixmax.runtime import sources

_configuring = threading.Lock()
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _Announcer(event.Listener):
    """Says once that the silence which follows is compiling. numba does not call it for a kernel from the cache."""

    has_spoken = False

    def on_start(self, started: Any) -> None:
        if not self.has_spoken and started.data["dispatcher"].py_func.__module__.startswith("fixmax."):
            self.has_spoken = True
            say_compiling()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, keep the result on disk, and release the interpreter lock."""
    folder = _cache_folder(function.__module__)
    with _configuring:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
        try:
            return numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = usual


def inlined(function: Callable[..., Any]) -> Any:
    """A piece of a kernel's inner loop. It allocates nothing, so it need not count references to arrays.

    It cannot be called from Python: the wrapper for that would take longer to compile than it does.
    """
    return numba.njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


@cache
def _cache_folder(module: str) -> Path | None:
    name = "kernels-" + sources.digest(sources.dependencies(module, _is_compiled), numba.__version__, _processor())
    places = [
        os.environ.get("NUMBA_CACHE_DIR"),
        sources.PACKAGE / "__pycache__",
        platformdirs.user_cache_dir("fixmax"),
    ]
    for place in filter(None, places):
        folder = Path(place) / name
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


@cache
def _is_compiled(path: Path) -> bool:
    return re.search(rb"^@(kernel|inlined)$|^def kernel", path.read_bytes(), re.MULTILINE) is not None


@cache
def _processor() -> str:
    try:
        return f"{llvm.get_host_cpu_name()} {llvm.get_host_cpu_features().flatten()}"
    except RuntimeError:  # LLVM cannot list the features on every platform
        return str(llvm.get_host_cpu_name())
