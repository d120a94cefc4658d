"""Start the packaged workflow from anywhere."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from fixmax.errors import InputError
from fixmax.pipeline.running import events
from fixmax.pipeline.running.lock import clear_stale_locks
from fixmax.pipeline.running.quiet import Display
from fixmax.resources import project_root

_PROFILE_FLAG = "--workflow-profile"


def launch(folder: Path, quick: bool, verbose: bool, snakemake_arguments: Sequence[str]) -> int:
    """Gives Snakemake's exit code."""
    root, folder = project_root(), folder.absolute()
    log = folder / ".snakemake" / "log" / f"{time.strftime('%Y-%m-%dT%H%M%S')}.{os.getpid()}.fixmax.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder} ({error.strerror}). Choose another.") from None
    environment = dict(os.environ)
    # The workflow runs inside the folder, where a relative path would mean something else.
    for name in "FIXMAX_NETZSCHLEUDER", "FIXMAX_CACHE":
        if environment.get(name) and "://" not in environment[name]:
            environment[name] = str(Path(environment[name]).expanduser().absolute())
    environment |= _cache_if_unwritable(folder)
    clear_stale_locks(folder)
    arguments = ["--snakefile", str(root / "workflow" / "Snakefile"), "--directory", str(folder)]
    arguments += _with_our_profile(snakemake_arguments)
    command = [sys.executable, "-m", "snakemake", *(_with_quick_config(arguments) if quick else arguments)]
    if verbose or "--verbose" in snakemake_arguments:
        with subprocess.Popen(command, env=environment) as run, _leaving_signals_to(run):
            return _exit_code(run)
    print(f"Running the workflow. Snakemake's full output goes to {log}", file=sys.stderr)
    return _run_quietly(command, environment | {events.LISTENING: "1", "PYTHONIOENCODING": "utf-8"}, folder, log)


def _with_our_profile(arguments: Sequence[str]) -> list[str]:
    """Name our profiles by their paths. Snakemake would first look for such a name in the caller's folder."""
    ours = {path.name: str(path) for path in (project_root() / "workflow" / "profiles").iterdir()}
    named = [f"{_PROFILE_FLAG}={ours['default']}"]  # a later flag overrides it
    for word in arguments:
        flag, _, attached = word.partition("=")
        if named[-1] == _PROFILE_FLAG:
            named.append(ours.get(word, word))
        elif flag == _PROFILE_FLAG and attached in ours:
            named.append(f"{flag}={ours[attached]}")
        else:
            named.append(word)
    return named


def _cache_if_unwritable(folder: Path) -> dict[str, str]:
    """Give the variable that moves the user's cache into the folder, if Snakemake could not write to it."""
    cache = platformdirs.user_cache_path("snakemake", "snakemake") / "snakemake" / "source-cache"
    try:
        cache.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache).close()
    except OSError as error:
        spare = folder / ".snakemake" / "cache"
        print(
            f"Cannot write to {cache} ({error.strerror}), so the cache is in {spare}. "
            "Set XDG_CACHE_HOME to choose another place.",
            file=sys.stderr,
        )
        return {"XDG_CACHE_HOME": str(spare)}
    return {}


def _with_quick_config(arguments: list[str]) -> list[str]:
    """Snakemake heeds only its last ``--configfile``, so the quick config must join the user's files, ahead of them."""
    quick = str(project_root() / "config" / "quick.yaml")
    given = [at for at, word in enumerate(arguments) if word.partition("=")[0] in ("--configfile", "--configfiles")]
    if not given:
        return ["--configfile", quick, *arguments]
    print("Where --quick and your config file set the same key, your file decides.", file=sys.stderr)
    before, (flag, *after) = arguments[: given[-1]], arguments[given[-1] :]
    attached = flag.partition("=")[2]
    # After --configfile=FILE a target may follow, so a repeat of the first option and its value ends the list.
    files = [quick, attached, *arguments[:2]] if attached else [quick]
    return [*before, "--configfile", *files, *after]


def _run_quietly(command: list[str], environment: dict[str, str], folder: Path, log_path: Path) -> int:
    """Only stderr is held back. What Snakemake was asked to print, such as a dry run or a graph, goes to stdout."""
    display = Display(folder, log_path)
    with (
        log_path.open("w", encoding="utf-8", buffering=1) as log,
        subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, encoding="utf-8", errors="replace") as run,
        _leaving_signals_to(run),
    ):
        for line in run.stderr or ():
            output, event = events.split(line)
            if output:
                log.write(output)
                display.tail.append(output)
            if event:
                log.write(f"{event['text']}\n" if event["kind"] == "text" else "")
                display.show(**event)
        code = _exit_code(run)
    display.close(code)
    return code


def _exit_code(run: subprocess.Popen) -> int:
    code = run.wait()
    return code if code >= 0 else 128 - code  # as a shell reports a signal


@contextmanager
def _leaving_signals_to(run: subprocess.Popen) -> Iterator[None]:
    """Snakemake winds up its own jobs. Ctrl-C reaches it from the terminal, and a request to end is passed on."""
    handlers = {signal.SIGINT: lambda *_: None, signal.SIGTERM: lambda *_: run.terminate()}
    usual = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
