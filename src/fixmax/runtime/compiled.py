"""How kernels are compiled and cached.

numba's own cache numbers its files in order of arrival and does not notice a change to an inlined function
in another file. Jobs that start together on unlike machines could then load each other's code. Here a module's
kernels have a folder that is named for their sources, numba's version and the processor, and each kernel has one
signature. So racing writers store the same thing, by atomic rename.
"""

import os
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import platformdirs
from numba.core import caching

from fixmax.notices import say_compiling
from fixmax.runtime import sources

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_say_compiling_once = cache(say_compiling)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, keep the result on disk, and release the interpreter lock."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    # numba's public ways to place a cache and to hear of compiling would change it for the user's code too.
    dispatcher._cache = _ForgivingCache(function)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    """A piece of a kernel's inner loop. It allocates nothing, so it need not count references to arrays.

    It cannot be called from Python: the wrapper for that would take longer to compile than it does.
    """
    return numba.njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


class _Locator(caching._SourceFileBackedLocatorMixin, caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file, self._lineno = file, function.__code__.co_firstlineno
        # Two installs of the same sources must not overwrite each other's files.
        self._path = _cache_folder(function.__module__) / self.get_suitable_cache_subpath(file)

    def get_cache_path(self) -> str:
        return str(self._path)


class _DiskCache(caching.FunctionCache):
    class _impl_class(caching.CompileResultCacheImpl):
        _locator_classes = (_Locator,)


class _ForgivingCache(caching.NullCache):
    """Whatever goes wrong on disk, the kernel is compiled and runs. A damaged file can raise nearly any error."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._disk = caching.NullCache()
        with suppress(Exception):
            self._disk = _DiskCache(function)

    @property
    def cache_path(self) -> str | None:
        return self._disk.cache_path

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if (found := self._disk.load_overload(signature, context)) is not None:
                return found
        except Exception:
            with suppress(OSError):
                self._disk.flush()  # a damaged index would otherwise block every later save
        _say_compiling_once()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            self._disk.save_overload(signature, result)


@cache
def _cache_folder(module: str) -> Path:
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
    raise OSError("no place for compiled kernels is writable")


@cache
def _is_compiled(path: Path) -> bool:
    return re.search(rb"^@(kernel|inlined)$|^def kernel", path.read_bytes(), re.MULTILINE) is not None


@cache
def _processor() -> str:
    try:
        return f"{llvm.get_host_cpu_name()} {llvm.get_host_cpu_features().flatten()}"
    except RuntimeError:  # LLVM cannot list the features on every platform
        return str(llvm.get_host_cpu_name())
