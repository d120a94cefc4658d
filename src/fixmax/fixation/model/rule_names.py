"""What the update rules are called. Nothing heavy is imported, since the command line reads this."""

import re
from typing import Any

from fixmax.errors import InputError

PAPER_RULE = "death-birth"
# For each rule's full name, what happens in one step.
ONE_STEP = {
    PAPER_RULE: "a random node copies a neighbour that is drawn by fitness",
    "birth-death": "a node that is drawn by fitness replaces a random neighbour",
    "link": "an edge that is drawn by its source's fitness fires",
    "fitness-at-death": "a node that is drawn by 1/fitness copies a random neighbour",
}
# In the literature, the capital letter marks the event in which fitness counts.
_BY_CAPITALS = {"dB": PAPER_RULE, "Bd": "birth-death", "Db": "fitness-at-death"}
_OTHER_NAMES = {"moran": "birth-death", "link-dynamics": "link"}


def rule_name(given: Any) -> str:
    """Give the full name of the rule that the user means. Refuse a spelling that could mean two rules."""
    text = re.sub(r"[\s_–]+", "-", given.strip()) if isinstance(given, str) else ""
    if text in _BY_CAPITALS:
        return _BY_CAPITALS[text]
    if text.lower() == "db" or text == "Death-birth":
        raise InputError(
            f"The rule {given!r} could mean 'death-birth' (dB: fitness counts at birth) or 'fitness-at-death' (Db). "
            "Give one of those."
        )
    if text.lower() == "bd" or text == "birth-Death":
        raise InputError(
            f"The rule {given!r} could mean birth-Death, in which fitness counts at death, and fixmax does not have "
            "that. For the Moran process, give 'birth-death' or 'Bd'."
        )
    name = _OTHER_NAMES.get(text.lower(), text.lower())
    if name not in ONE_STEP:
        raise InputError(f"rule must be one of {', '.join(ONE_STEP)}, not {given!r}.")
    return name
