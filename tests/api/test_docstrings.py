"""Each public name explains itself to help(), and to an editor, which reads the source."""

import ast
import inspect
import re

import pytest

import fixmax

PUBLIC = [name for name in fixmax.__all__ if not name.endswith("Error")]


def section(text, title):
    return re.search(rf"^{title}\n-+\n(.*?)(?=^\S[^\n]*\n-+\n|\Z)", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_its_sections_and_names_every_parameter(name):
    thing = getattr(fixmax, name)
    text = ast.get_docstring(ast.parse(inspect.getsource(thing)).body[0])
    titles = ["Attributes"] if inspect.isclass(thing) else ["Parameters", "Returns", "Raises"]
    assert [title for title in [*titles, "See Also", "Examples"] if not section(text, title)] == []
    lines = re.findall(r"^\S[^:\n]*", section(text, titles[0])[1], re.MULTILINE)
    listed = set(re.findall(r"\w+", " ".join(lines)))
    wanted = {parameter for parameter in inspect.signature(thing).parameters if not parameter.startswith("_")}
    assert wanted <= listed if inspect.isclass(thing) else wanted == listed


def test_an_editor_can_see_every_public_name():
    tree = ast.parse(inspect.getsource(fixmax))
    imported = {alias.name for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) for alias in node.names}
    assert set(fixmax.__all__) <= imported & set(dir(fixmax))
