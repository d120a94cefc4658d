"""Start the packaged workflow from anywhere."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from fixmax.errors import InputError
from fixmax.resources import project_root


def launch(folder: Path, quick: bool, snakemake_arguments: Sequence[str]) -> NoReturn:
    root = project_root()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder} ({error.strerror}). Choose another.") from None
    # The workflow runs inside the folder, where a relative path would mean something else.
    for name in "FIXMAX_NETZSCHLEUDER", "FIXMAX_CACHE":
        if os.environ.get(name) and "://" not in os.environ[name]:
            os.environ[name] = str(Path(os.environ[name]).expanduser().absolute())
    command = [sys.executable, "-m", "snakemake"]
    command += ["--configfile", str(root / "config" / "quick.yaml")] if quick else []
    command += ["--snakefile", str(root / "Snakefile"), "--directory", str(folder), *snakemake_arguments]
    os.execv(sys.executable, command)
