"""Run the code of the tutorial and of the worked examples, which saves their pictures, and check what it prints."""

import doctest
import re
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGES = [DOCS / "tutorial.md", *sorted(DOCS.glob("examples/*.md"))]


def run(page: Path, folder: Path) -> doctest.TestResults:
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(code, {}, page.name, str(page), 0)
    folder.mkdir(exist_ok=True)
    with chdir(folder):
        return doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)


def remake_pictures(page: Path) -> int:
    """Keep only the pictures of what a page writes. Give the number of its examples that failed."""
    with tempfile.TemporaryDirectory() as scratch:
        failed = run(page, Path(scratch)).failed
        for picture in Path(scratch).glob("*.png"):
            page.with_suffix("").mkdir(exist_ok=True)
            shutil.copyfile(picture, page.with_suffix("") / picture.name)
    return failed


if __name__ == "__main__":
    sys.exit(sum(map(remake_pictures, PAGES)))
