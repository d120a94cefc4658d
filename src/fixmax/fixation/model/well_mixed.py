"""The well-mixed population against which a graph is judged.

That is the complete graph. For demes it is one deme of the same total size, whose members can replace themselves, as
theirs can. Every rule then gives Moran's formula.
"""

from fixmax.fixation.model.process import Process
from fixmax.fixation.model.rules import RULES
from fixmax.fixation.model.rules.rule import DualRule
from fixmax.network import has_demes


def baseline_rule(process: Process) -> DualRule:
    """Give the rule whose values on the complete graph are those of the well-mixed population."""
    rule = RULES["birth-death"] if has_demes(process.network) else process.rule
    assert isinstance(rule, DualRule)
    return rule
