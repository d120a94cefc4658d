"""Files that a command is to write. A path is checked before the work, so that none is lost to a bad one."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from fixmax.cli.options import output_option
from fixmax.cli.output import run_interactively, say, was_interrupted
from fixmax.errors import InputError

PICTURES = (".png", ".pdf", ".svg")
_INPUTS = {"graph": "the graph", "seeds_file": "the file of seeds"} | {
    key: f"the file for --{key.replace('_', '-')}"
    for key in ("candidates", "costs", "node_bias", "fitness", "sizes", "committed", "opposed")
}
_NO_TIME = 1e-9  # seconds
_RUN_OPTIONS = ("rule", "node_bias", "fitness", "rng", "threads", "max_seconds")

plot_option = output_option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="Draw the answer, as PNG, PDF or SVG."
)


def check_path(path: Path | None, kinds: Sequence[str], options: Mapping[str, Any]) -> None:
    if path is None:
        return
    if path.suffix.lower() not in kinds:
        raise InputError(f"Cannot tell what to write to {path}. End its name with one of {', '.join(kinds)}.")
    check_writable(path, options)


def check_writable(path: Path, options: Mapping[str, Any]) -> None:
    """``options`` are the command's, which name the files that it reads."""
    inputs = {what: options.get(key) for key, what in _INPUTS.items()}
    inputs |= {f"the ranking {name!r}": file for name, file in options.get("rankings", {}).items()}
    with writing(path):
        for what, file in inputs.items():
            if file and os.path.exists(file) and path.exists() and path.samefile(file):
                raise InputError(f"{path} is {what} itself, and would be lost. Write somewhere else.")
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            target = Path(os.path.realpath(path))  # a link may lead to a file that is yet to be made
            target.open("ab").close()
            target.unlink()
        elif not path.is_fifo():  # closing a pipe would send its reader away
            path.open("ab").close()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path} ({error.strerror or error}). Choose another place.") from None


def save_picture(path: Path, draw: Callable[..., Any], *arguments: Any, **options: Any) -> None:
    """Of the command's ``options``, the picture's own sampling takes those that apply."""
    from fixmax.reporting.style import save

    if was_interrupted() and "max_seconds" in options:
        options["max_seconds"] = _NO_TIME
    figure = run_interactively(draw, *arguments, **{key: options[key] for key in _RUN_OPTIONS if key in options})
    with writing(path):
        save(figure, [path])
    say(f"The picture is in {path}.")
