"""How kernels are compiled and cached. A kernel is an inner loop that numba turns into machine code.

numba's own cache numbers its files in order of arrival and does not notice a change to an inlined function
in another file. Jobs that start together on unlike machines could then load each other's code. Here a module's
kernels have a folder that is named for their sources, the functions that they take as arguments, numba's version and
the processor, and in it each signature has a folder. So racing writers store the same thing, by atomic rename.
"""

import os
import re
import tempfile
from collections import namedtuple
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import platformdirs
from numba.extending import overload

from fixmax.notices import say_compiling
from fixmax.runtime import clock, numba_internals, sources

# Under numpy's error model, a division by zero gives inf, so no division needs a check.
_OPTIONS = {"error_model": "numpy", **numba_internals.known_options(no_cfunc_wrapper=True)}
_INLINE_OPTIONS = _OPTIONS | numba_internals.known_options(forceinline=True, no_cpython_wrapper=True, _nrt=False)
_say_compiling_once = cache(say_compiling)


def kernel(function: Callable[..., Any]) -> Any:
    """Make a function a kernel: compiled on first use, kept on disk, and run without the interpreter lock.

    Time limits stand still while it is compiled, or loaded from disk.
    """
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    numba_internals.keep_on_disk(dispatcher, partial(_folder_for, function), on_miss=_say_compiling_once)
    numba_internals.wrap_compiling(dispatcher, clock.paused)
    return dispatcher


def inlined(function: Callable[..., Any]) -> Any:
    """Make a function a piece of a kernel's inner loop, which is compiled into each kernel that calls it.

    It must allocate nothing, since it does not count references to arrays.
    It cannot be called from Python: the wrapper for that would take longer to compile than it does.
    """
    return numba.njit(**_INLINE_OPTIONS)(function)


@cache
def as_argument(function: Callable[..., Any]) -> Any:
    """Wrap a function so that a kernel can take it as an argument, and ``call`` it at no cost.

    numba compiles a kernel once for each set of argument types. So the wrapper is an empty tuple with a class of its
    own, and the class holds the function. The kernel is then compiled with the function inside.
    """
    plain = getattr(function, "py_func", function)
    name = re.sub(r"\W", "_", f"call_{plain.__module__}_{plain.__qualname__}")
    if not _is_ours(plain):
        name += f"_{id(plain)}"  # numba tells such classes apart by name alone
    wrapper_class = namedtuple(name, [], module=__name__)  # type: ignore[misc]
    wrapper_class.function = inlined(plain)  # type: ignore[attr-defined]
    globals()[name] = wrapper_class  # where pickle looks for it
    return wrapper_class()


def call(function: Any, *arguments: Any) -> Any:
    """In a kernel, call a function that came from ``as_argument``."""
    return function.function.py_func(*arguments)


@overload(call, jit_options=_INLINE_OPTIONS, strict=False)
def _compile_call(function: Any, *arguments: Any) -> Any:
    """Tell numba what ``call`` means in compiled code. This receives the arguments' types, and not their values."""
    compiled = function.instance_class.function
    return lambda function, *arguments: compiled(*arguments)


def _functions_in(types: Any) -> Iterator[Callable[..., Any]]:
    """Yield the functions from ``as_argument`` that these argument types hold, at any depth of named tuples."""
    for argument_type in types:
        if not isinstance(argument_type, numba.types.BaseNamedTuple):
            continue
        function = getattr(argument_type.instance_class, "function", None)
        if function:
            yield function.py_func
        else:
            yield from _functions_in(argument_type)


def _is_ours(function: Callable[..., Any]) -> bool:
    return function.__module__.startswith("fixmax.")


def _folder_for(function: Callable[..., Any], signature: Any) -> Path | None:
    """Give the folder for a kernel's machine code under one signature, or None if it must not be stored."""
    argument_types = getattr(signature, "args", signature)
    taken = list(_functions_in(argument_types))
    if not all(map(_is_ours, taken)):
        return None  # a change to a function from outside fixmax would go unnoticed
    names = [(each.__module__, each.__qualname__) for each in taken]
    return _cache_folder(function.__module__, *names) / sources.digest([], *map(str, argument_types))


@cache
def _cache_folder(module: str, *taken: tuple[str, str]) -> Path:
    """Make the folder for a module's kernels, in the first place that can be written to.

    ``taken`` has the module and the name of each function that the kernel takes as an argument.
    """
    files = set(_compiled_files(module))
    for taken_module, _ in taken:
        files |= _compiled_files(taken_module)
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
    """Give the files that can leave a trace in a module's machine code: its own, and all that it imports.

    A file with no kernel in it counts too: numba freezes its constants, and the order of its named tuples' fields.
    """
    return sources.dependencies(module)


@cache
def _processor() -> str:
    """Describe this machine's processor, on which the machine code depends."""
    try:
        return f"{llvm.get_host_cpu_name()} {llvm.get_host_cpu_features().flatten()}"
    except RuntimeError:  # LLVM cannot list the features on every platform
        return str(llvm.get_host_cpu_name())
