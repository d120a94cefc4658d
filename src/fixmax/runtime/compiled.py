"""How kernels are compiled and cached.

numba's own cache numbers its files in order of arrival and does not notice a change to an inlined function
in another file. Jobs that start together on unlike machines could then load each other's code. Here a module's
kernels have a folder that is named for their sources, the functions that they take as arguments, numba's version and
the processor, and in it each kernel has one signature. So racing writers store the same thing, by atomic rename.
"""

import os
import re
import tempfile
from collections import namedtuple
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import platformdirs
from numba.core import caching
from numba.extending import overload

from fixmax.notices import say_compiling
from fixmax.runtime import clock, sources

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_INLINE = {"forceinline": True, "no_cpython_wrapper": True, "_nrt": False, **_OPTIONS}
_say_compiling_once = cache(say_compiling)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, keep the result on disk, and release the interpreter lock.

    Time limits stand still while it is compiled, or loaded from disk.
    """
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    # numba's public ways to place a cache and to hear of compiling would change it for the user's code too.
    dispatcher._cache = _ForgivingCache(function)
    dispatcher.compile = clock.paused()(dispatcher.compile)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    """A piece of a kernel's inner loop. It allocates nothing, so it need not count references to arrays.

    It cannot be called from Python: the wrapper for that would take longer to compile than it does.
    """
    return numba.njit(**_INLINE)(function)


@cache
def as_argument(function: Callable[..., Any]) -> Any:
    """A stand-in by which a kernel can take this function and ``call`` it. The kernel is compiled with it inside.

    numba specialises on types, so the stand-in is an empty tuple with a class of its own.
    """
    plain = getattr(function, "py_func", function)
    name = re.sub(r"\W", "_", f"call_{plain.__module__}_{plain.__qualname__}")
    name += "" if _is_ours(plain) else f"_{id(plain)}"  # numba tells such classes apart by name alone
    globals()[name] = stand_in = namedtuple(name, [], module=__name__)  # where pickle looks for it
    stand_in.function = inlined(plain)  # type: ignore[attr-defined]
    return stand_in()


def call(function: Any, *arguments: Any) -> Any:
    """In a kernel, call a function that came from ``as_argument``."""
    return function.function.py_func(*arguments)


@overload(call, jit_options=_INLINE, strict=False)
def _compile_call(function: Any, *arguments: Any) -> Any:
    compiled = function.instance_class.function
    return lambda function, *arguments: compiled(*arguments)


def _functions_in(types: Any) -> Iterator[Callable[..., Any]]:
    for each in types:
        if isinstance(each, numba.types.BaseNamedTuple):
            function = getattr(each.instance_class, "function", None)
            yield from [function.py_func] if function else _functions_in(each)


def _is_ours(function: Callable[..., Any]) -> bool:
    return function.__module__.startswith("fixmax.")


def _disk_cache(function: Callable[..., Any], folder: Path) -> caching.FunctionCache:
    class Locator(caching._SourceFileBackedLocatorMixin, caching._CacheLocator):
        def __init__(self, function: Callable[..., Any], file: str) -> None:
            self._py_file, self._lineno = file, function.__code__.co_firstlineno

        def get_cache_path(self) -> str:
            # Two installs of the same sources must not overwrite each other's files.
            return str(folder / self.get_suitable_cache_subpath(self._py_file))

    class DiskCache(caching.FunctionCache):
        class _impl_class(caching.CompileResultCacheImpl):
            _locator_classes = (Locator,)

    return DiskCache(function)


class _ForgivingCache(caching.NullCache):
    """Whatever goes wrong on disk, the kernel is compiled and runs. A damaged file can raise nearly any error."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _disk(self, signature: Any) -> Any:
        """Nothing is stored of a kernel that takes a foreign function, since a change to that would go unnoticed."""
        taken = list(_functions_in(getattr(signature, "args", signature)))
        if all(map(_is_ours, taken)):
            with suppress(Exception):
                names = ((each.__module__, each.__qualname__) for each in taken)
                return _disk_cache(self._function, _cache_folder(self._function.__module__, *names))
        return caching.NullCache()

    def load_overload(self, signature: Any, context: Any) -> Any:
        disk = self._disk(signature)
        try:
            if (found := disk.load_overload(signature, context)) is not None:
                return found
        except Exception:
            with suppress(OSError):
                disk.flush()  # a damaged index would otherwise block every later save
        _say_compiling_once()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            self._disk(signature).save_overload(signature, result)


@cache
def _cache_folder(module: str, *taken: tuple[str, str]) -> Path:
    """``taken`` has the module and the name of each function that the kernel takes as an argument."""
    files = {file for each in (module, *dict(taken)) for file in _compiled_files(each)}
    name = "kernels-" + sources.digest(files, repr(taken), numba.__version__, _processor())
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


def _compiled_files(module: str) -> set[Path]:
    """The module's own file and all that it imports, however indirectly.

    A file with no kernel in it counts too: numba freezes its constants, and the order of its named tuples' fields.
    """
    return sources.dependencies(module)


@cache
def _processor() -> str:
    try:
        return f"{llvm.get_host_cpu_name()} {llvm.get_host_cpu_features().flatten()}"
    except RuntimeError:  # LLVM cannot list the features on every platform
        return str(llvm.get_host_cpu_name())
