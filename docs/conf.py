"""The site, for `make manual`. Its source folder is the whole checkout, so the pages' links work in both places."""

import shutil
from pathlib import Path
from typing import Any

import click

import fixmax
from fixmax.cli import cli

project, author, release = "fixmax", "The fixmax developers", fixmax.__version__
copyright = f"{author}. MIT licence"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**.md", "config/README.md", "data/README.md"]
exclude_patterns = [".*", "build", "results", "src", "tests"]
html_theme, html_title = "furo", "fixmax"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_copy_source = False
myst_heading_anchors = 3
myst_enable_extensions = ["html_image"]  # the README sets its figure's width
smartquotes = False  # it would turn the two dashes of a flag into one
autodoc_typehints = "none"
autosummary_generate = False
numpydoc_show_class_members = False

_EXAMPLES = ["heuristic", "amplifiers", "budget", "rival", "cooperation", "many_graphs", "migration"]
_METHODS = ["method", "solving", "dual", "forward", "rare", "seeds", "spread", "weak", "accuracy", "performance"]
CONTENTS = {
    "The reproduction": [
        "docs/findings",
        "docs/beyond",
        "docs/evaluators",
        "config/README",
        "docs/cluster",
        "data/README",
    ],
    "Your own question": ["docs/tutorial", "docs/inputs", "docs/interface", "docs/results", "docs/glossary"],
    "Worked examples": [f"docs/examples/{name}" for name in _EXAMPLES],
    "How far to trust it": [f"docs/{name}" for name in _METHODS],
    "Reference": ["docs/commands", "docs/functions", "docs/architecture", "CHANGELOG"],
}


def _contents() -> str:
    lists = ((caption, "\n".join(pages)) for caption, pages in CONTENTS.items())
    return "".join(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n" for caption, pages in lists)


def _functions() -> str:
    def block(text: str) -> str:
        return f"\n```{{eval-rst}}\n.. currentmodule:: fixmax\n\n{text}\n```\n"

    groups = {
        "Functions": ("function", [name for name in fixmax.__all__ if name.islower()]),
        "Results": ("class", [name for name in fixmax.__all__ if not name.islower() and "Error" not in name]),
        "Errors": ("exception", [name for name in fixmax.__all__ if "Error" in name]),
    }
    summary = block(
        ".. autosummary::\n   :nosignatures:\n\n" + "".join(f"   {name}\n" for name in groups["Functions"][1])
    )
    return summary + "".join(
        f"\n## {title}\n" + block("\n".join(f".. auto{kind}:: {name}" for name in names))
        for title, (kind, names) in groups.items()
    )


def _commands() -> str:
    top = click.Context(cli, info_name="fixmax", terminal_width=88, **cli.context_settings)
    contexts = [top, *(click.Context(command, top, name) for name, command in cli.commands.items())]
    return "".join(f"\n## {each.command_path}\n\n```text\n{each.get_help()}\n```\n" for each in contexts)


def _complete_page(_: Any, name: str, source: list[str]) -> None:
    if generate := {"README": _contents, "docs/functions": _functions, "docs/commands": _commands}.get(name):
        source[0] += generate()


def _add_index(app: Any, failure: Exception | None) -> None:
    if not failure:
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", _complete_page)
    app.connect("build-finished", _add_index)
