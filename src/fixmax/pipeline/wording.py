"""Faults and advice in the words of the config."""

import difflib
import re
from typing import Any

from fixmax.names import READING_KEYS

_SWITCHES = {
    "directed": "directed: true",
    "undirected": "directed: false",
    "header": "header: true",
    "no-header": "header: false",
    "unweighted": "weight: null",
    "reverse": "reverse: true",
    "no-reverse": "no_reverse: true",
    "no-loops": "no_loops: true",
    "count-repeats": "count_repeats: true",
}
_FLAG = re.compile(r"(?<![\w'-])--([a-z-]+)( (?:[A-Z]+\b|\w+,\w+|\d+\b|(?:edgelist|matrix|adjlist|neighbours|id)\b))?")
_PYTHON_SPELLING = re.compile(r" \([^()]* in Python\)")


def in_config_words(message: str) -> str:
    """Reword advice that names the command line's flags, such as --no-header, for the keys of a network."""

    def key_for(flag: re.Match[str]) -> str:
        name, value = flag[1], flag[2] or ""
        if name in _SWITCHES:
            return f"`{_SWITCHES[name]}`{value}"
        return f"`{name}{':' if value else ''}{value}`" if name in READING_KEYS else flag[0]

    return _FLAG.sub(key_for, _PYTHON_SPELLING.sub("", message))


def fault_in_words(error: Any) -> str:
    """Put jsonschema's ValidationError on a config into one line."""
    place = " ".join(f"`{part}`" if isinstance(part, str) else f"entry {part + 1}" for part in error.absolute_path)
    if error.validator == "additionalProperties":
        known = list(error.schema["properties"])
        unknown = next(str(key) for key in error.instance if key not in known)
        close = difflib.get_close_matches(unknown, known, n=1)
        hint = f"Did you mean `{close[0]}`?" if close else f"The keys are {', '.join(known)}."
        return f"The config has no key `{unknown}`{f' in {place}' if place else ''}. {hint}"
    meaning = error.schema.get("description", "")
    meaning = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", meaning)  # the manual's links
    return f"The config's {place} cannot be used: {error.message}. {meaning} See config/README.md.".replace("  ", " ")
