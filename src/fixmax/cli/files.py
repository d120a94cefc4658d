"""Files that a command is to write. A path is checked before the work, so that none is lost to a bad one."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from fixmax.cli.output import run_interactively
from fixmax.errors import InputError

PICTURES = (".png", ".pdf", ".svg")
_RUN_OPTIONS = ("rng", "threads", "max_seconds")

plot_option = click.option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="Draw the answer, as PNG, PDF or SVG."
)


def check_path(path: Path | None, kinds: Sequence[str], graph: str) -> None:
    if path is None:
        return
    if path.suffix.lower() not in kinds:
        raise InputError(f"Cannot tell what to write to {path}. End its name with one of {', '.join(kinds)}.")
    with writing(path):
        if path.exists() and Path(graph).exists() and path.samefile(graph):
            raise InputError(f"{path} is the graph itself, and would be lost. Choose another name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab") if path.exists() else tempfile.TemporaryFile(dir=path.parent):
            pass


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path} ({error.strerror}). Choose another place.") from None


def save_picture(path: Path, draw: Callable[..., Any], *arguments: Any, **options: Any) -> None:
    """Of the command's ``options``, the picture's own sampling takes those that apply."""
    from fixmax.reporting.style import save

    figure = run_interactively(draw, *arguments, **{key: options[key] for key in _RUN_OPTIONS if key in options})
    with writing(path):
        save(figure, [path])
    click.echo(f"The picture is in {path}.", err=True)
