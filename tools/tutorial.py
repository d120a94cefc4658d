"""Run the tutorial's code, which saves its pictures, and compare what it prints with the page."""

import doctest
import re
import sys
from contextlib import chdir
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"


def run(folder: Path) -> doctest.TestResults:
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(code, {}, PAGE.name, str(PAGE), 0)
    folder.mkdir(exist_ok=True)
    with chdir(folder):
        return doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)


if __name__ == "__main__":
    sys.exit(run(PAGE.with_suffix("")).failed)
