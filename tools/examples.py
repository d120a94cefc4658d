"""Run the code of the tutorial and of the worked examples, which saves their pictures, and check what it prints."""

import doctest
import re
import sys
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


if __name__ == "__main__":
    sys.exit(sum(run(page, page.with_suffix("")).failed for page in PAGES))
