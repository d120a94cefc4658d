"""Which of the package's files a module depends on, found from its imports.

A digest of those files tells when stored machine code, or a result of the workflow, is out of date.
"""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A quoted name such as "fixmax.package.module:function", which is imported when it is first used.
_LAZY_NAME = re.compile(r"""["'](fixmax(?:\.\w+)+)(?::\w+)?["']""")
# An import statement at any indentation, on one line or in brackets.
_IMPORT = re.compile(r"^[ \t]*((?:from [\w.]+ )?import (?:\([^)]*\)|.*))", re.MULTILINE)


def dependencies(module: str) -> set[Path]:
    """Give a module's file, and every file of the package that it uses, however indirectly."""
    found: set[Path] = set()
    waiting = list(files_of(module))
    while waiting:
        path = waiting.pop()
        if path in found:
            continue
        found.add(path)
        if path.suffix == ".py":
            waiting += _named_in(path)
    return found


def digest(paths: Iterable[Path], *more: str) -> str:
    """Give a short hash of the files' contents and of any further texts."""
    content = b"".join(path.read_bytes() for path in sorted(paths))
    return hashlib.sha256(content + " ".join(more).encode()).hexdigest()[:16]


@cache
def _named_in(path: Path) -> list[Path]:
    """Give the files that a source file names: data files beside it, and modules that it imports, at once or late."""
    source = path.read_text("utf-8")
    modules = {*_LAZY_NAME.findall(source), *imported_by(source)}
    named = []
    for file in path.parent.iterdir():
        if file.suffix != ".py" and f'"{file.name}"' in source and file.is_file():
            named.append(file)
    for module in modules:
        named.extend(files_of(module))
    return named


def imported_by(source: str) -> Iterator[str]:
    """Yield every name that could be an imported module. Parsing only the imports saves each run half a second."""
    for statement in _IMPORT.findall(source):
        try:
            node = ast.parse(statement).body[0]
        except SyntaxError:  # prose that starts like an import
            continue
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield f"{node.module}"
            for alias in node.names:
                yield f"{node.module}.{alias.name}"  # a module, if the statement imports one from its package


@cache
def files_of(module: str) -> tuple[Path, ...]:
    """Give the files that importing a module runs, or none if the module is not ours."""
    top, *parts = module.split(".")
    return tuple(_files_along(parts)) if top == PACKAGE.name else ()


def _files_along(parts: list[str]) -> Iterator[Path]:
    """Yield the files of a module and of the packages around it, given its name's parts after ``fixmax``."""
    # The top package only hands out names, so it counts only when it is the module asked for.
    first_depth = 1 if parts else 0
    for depth in range(first_depth, len(parts) + 1):
        place = PACKAGE.joinpath(*parts[:depth])
        yield from filter(Path.is_file, (place / "__init__.py", place.with_suffix(".py")))
