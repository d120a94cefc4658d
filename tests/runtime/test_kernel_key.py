"""The name of a kernel's cache folder must change with every file that can leave a trace in its machine code."""

import ast
import importlib
import inspect
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from fixmax.runtime import compiled, sources

DECORATORS = {"kernel", "inlined", "intrinsic"}


@cache
def statements_of(module):
    return ast.parse(inspect.getsource(importlib.import_module(module))).body


def names_in(statement):
    return {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}


def defined_by(statement):
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    targets = getattr(statement, "targets", [statement.target] if hasattr(statement, "target") else [])
    return set().union(*map(names_in, targets))


def origins(module, name, seen):
    """The files on the way from a global name to its definition, and to those of the names that this uses."""
    if (module, name) in seen or not module.startswith("fixmax"):
        return
    seen.add((module, name))
    imported = importlib.import_module(module)
    yield Path(imported.__file__)
    value = getattr(imported, name, None)
    if inspect.ismodule(value) and value.__name__.startswith("fixmax"):
        yield Path(value.__file__)
    for statement in statements_of(module):
        if isinstance(statement, ast.ImportFrom):
            for alias in statement.names:
                if (alias.asname or alias.name) == name:
                    yield from origins(statement.module, alias.name, seen)
        elif name in defined_by(statement):
            for used in names_in(statement) - DECORATORS:
                yield from origins(module, used, seen)


def modules_with_compiled_code():
    for path in sorted(sources.PACKAGE.rglob("*.py")):
        if "fixmax.runtime.compiled" in path.read_text("utf-8"):
            yield ".".join(path.relative_to(sources.PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_the_key_has_the_origin_of_every_name_in_compiled_code():
    reached = set()
    for module in modules_with_compiled_code():
        for statement in statements_of(module):
            if DECORATORS & set().union(*map(names_in, getattr(statement, "decorator_list", []))):
                files = set(origins(module, statement.name, set()))
                assert files <= compiled._compiled_files(module), f"{module}.{statement.name}"
                reached |= files
    assert {sources.PACKAGE / "fixation/model/rules/members.py", sources.PACKAGE / "runtime/draws.py"} <= reached


EDITING = """
import sys
from fixmax.runtime import compiled, sources
before = compiled._cache_folder.__wrapped__("fixmax.fixation.methods.dual.kernels")
for name in sys.argv[1:]:
    with (sources.PACKAGE / name).open("ab") as file:
        file.write(b"# edited")
    after = compiled._cache_folder.__wrapped__("fixmax.fixation.methods.dual.kernels")
    print(after != before)
    before = after
"""


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_an_edit_gives_another_folder_whatever_the_line_ends(tmp_path, line_end):
    for path in sources.PACKAGE.rglob("*.py"):
        copy = tmp_path / path.relative_to(sources.PACKAGE.parent)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(line_end.join(path.read_bytes().splitlines()) + line_end)
    edited = ["runtime/draws.py", "fixation/model/rules/members.py", "cli/select.py"]
    settings = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    changed = subprocess.check_output([sys.executable, "-c", EDITING, *edited], env=settings, text=True)
    assert changed.split() == ["True", "True", "False"]
