"""Rows as a programming language prints them, made plain. Every line keeps its number."""

import re

from fixmax.io.tables.dialect import sample_lines

_INSIDE = r"[^\n()\[\]{}]"
_IN_BRACKETS = re.compile(rf"^[ \t(\[{{]*[(\[{{]({_INSIDE}+)[)\]}}][ \t)\]}},;]*$", re.MULTILINE)
_CLOSED = re.compile(r"^(?:([^\n;]*[^\s;][ \t,]+[^\s,;]+)[ \t]*;|([^\n,;]*[^\s,;][ \t]+[^\s,;]+),)[ \t]*$", re.M)
_DOUBLE_COLONS = re.compile(r"^[^\s,;|:]+(?:::[^\s,;|:]+)+[ \t]*$", re.MULTILINE)
_FENCED, _FENCE = re.compile(r"\s*```"), re.compile(r"^```\w*[ \t]*$", re.MULTILINE)  # as pasted from Markdown
_SINGLY_QUOTED = re.compile(r"""(?<![^\s,])'([^'"]*)'(?![^\s,])""")
_QUOTED_AS_IN_R = re.compile(r'"[\w.]*"[\s,;]"[\w.]+"')
_QUOTED_OR_NA = re.compile(r'("[^"]*")|(?<![^\s,;])NA(?![^\s,;])')
_ROWS_THAT_SHOW_THE_FORM = 100
_LONGEST_ROW = 1000  # characters; longer lines are no single edges, and slow to match


def unwrapped(text: str) -> str:
    """``{1, 2}`` from Mathematica, ``('a', 'b'),`` from Python, ``1 2;`` from MATLAB, and MovieLens' ``1::2``."""
    if _FENCED.match(text):
        text = _FENCE.sub("", text)
    if _QUOTED_AS_IN_R.match(text) and "NA" in text:  # R leaves only a missing value bare
        text = _QUOTED_OR_NA.sub(lambda found: found[1] or "<NA>", text)
    sample = sample_lines(text, _ROWS_THAT_SHOW_THE_FORM)

    def is_usual(form: re.Pattern[str]) -> bool:
        return 2 * sum(len(line) < _LONGEST_ROW and bool(form.match(line)) for line in sample) > len(sample)

    if is_usual(_IN_BRACKETS):
        return _IN_BRACKETS.sub(lambda row: _SINGLY_QUOTED.sub(r'"\1"', row[1]), text)
    if is_usual(_CLOSED):
        return _CLOSED.sub(r"\1\2", text)
    return text.replace("::", ",") if is_usual(_DOUBLE_COLONS) else text
