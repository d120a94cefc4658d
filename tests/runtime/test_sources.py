import ast
import subprocess
import sys
from pathlib import Path

import pytest

from fixmax.pipeline.sources import source_digest
from fixmax.runtime import sources


def found(module):
    return {path.relative_to(sources.PACKAGE).as_posix() for path in sources.dependencies(module)}


@pytest.mark.parametrize("steps", ["networks", "sampling", "theory"])
def test_all_that_python_imports_is_found(steps):
    code = f"import sys, fixmax.pipeline.steps.{steps}\nfor name, m in list(sys.modules.items()):\n"
    code += "    if name.startswith('fixmax.'): print(m.__file__)"
    imported = set(map(Path, subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()))
    assert len(imported) > 10
    assert imported - sources.dependencies(f"fixmax.pipeline.steps.{steps}") <= {sources.PACKAGE / "version.py"}


def test_late_imports_and_data_files_are_found_and_the_unrelated_is_not():
    assert {"selection/covering/coverage.py", "fixation/methods/dual/kernels.py"} <= found(
        "fixmax.pipeline.steps.sampling"
    )
    assert "reporting/page.html.j2" in found("fixmax.pipeline.steps.report")
    assert not {"selection/covering/coverage.py", "fixation/methods/dual/kernels.py"} & found(
        "fixmax.pipeline.steps.networks"
    )
    with pytest.raises(ModuleNotFoundError):
        source_digest("samplings")


def test_picking_out_the_imports_finds_what_parsing_the_whole_file_does():
    for path in sources.PACKAGE.rglob("*.py"):
        source = path.read_text("utf-8")
        imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
        names = {f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".") for node in imports for alias in node.names}
        assert names <= set(sources.imported_by(source)), path
    assert list(sources.imported_by('"""We\nimport it (late."""\nimport a, b\n')) == ["a", "b"]
