"""Where the workflow, its configs and the bundled data are."""

from pathlib import Path


def project_root() -> Path:
    """The folder with ``workflow``, ``config`` and ``data``: inside the wheel, or the checkout."""
    package = Path(__file__).resolve().parent
    packaged = package / "project"
    return packaged if packaged.is_dir() else package.parents[1]
