"""Which of the package's files a module depends on, found from its imports."""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_LAZY_NAME = re.compile(r"""["'](fixmax(?:\.\w+)+)(?::\w+)?["']""")
_IMPORT = re.compile(r"^[ \t]*((?:from [\w.]+ )?import (?:\([^)]*\)|.*))", re.MULTILINE)


def dependencies(module: str) -> set[Path]:
    """The module's file and all that it leads to."""
    found: set[Path] = set()
    waiting = list(files_of(module))
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _named_in(path) if path.suffix == ".py" else ()
    return found


def digest(paths: Iterable[Path], *more: str) -> str:
    content = b"".join(path.read_bytes() for path in sorted(paths))
    return hashlib.sha256(content + " ".join(more).encode()).hexdigest()[:16]


@cache
def _named_in(path: Path) -> list[Path]:
    """Imports, wherever they stand; modules named in a text, to be imported late; and data files beside this one."""
    source = path.read_text("utf-8")
    modules = {*_LAZY_NAME.findall(source), *imported_by(source)}
    data = [file for file in path.parent.iterdir() if file.suffix != ".py" and f'"{file.name}"' in source]
    return [*filter(Path.is_file, data), *(file for module in modules for file in files_of(module))]


def imported_by(source: str) -> Iterator[str]:
    """Every name that could be an imported module. Parsing only the imports saves each run half a second."""
    for statement in _IMPORT.findall(source):
        try:
            node = ast.parse(statement).body[0]
        except SyntaxError:  # prose that starts like an import
            continue
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names))


@cache
def files_of(module: str) -> tuple[Path, ...]:
    top, *parts = module.split(".")
    return tuple(_files_along(parts)) if top == PACKAGE.name else ()


def _files_along(parts: list[str]) -> Iterator[Path]:
    """Importing a module runs its packages too. The top one only hands out names, so it counts only by itself."""
    for depth in range(1 if parts else 0, len(parts) + 1):
        place = PACKAGE.joinpath(*parts[:depth])
        yield from filter(Path.is_file, (place / "__init__.py", place.with_suffix(".py")))
