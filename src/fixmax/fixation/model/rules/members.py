"""How a kernel holds a set of the dual.

The set's nodes, its *members*, are ``members[:size]``, and ``status`` says for each node whether it is one. All members
make up the *outer* set. Those that carry a mark, which they pass on to the parents they add, make up the *inner* set.
"""

import numpy as np

from fixmax.runtime.compiled import inlined
from fixmax.runtime.draws import U64, Word

# Where two members merge, the higher status stays.
ABSENT = np.uint8(0)
OUTER = np.uint8(1)  # a member with no mark
INNER = np.uint8(2)  # a member with the mark


@inlined
def add_member(members: np.ndarray, status: np.ndarray, size: Word, node: Word, mark: np.uint8) -> Word:
    """Make the node a member with at least this mark, and give the new size."""
    members[size] = node  # kept only if the node is new; the array has a spare place for that
    size += U64(status[node] == ABSENT)
    status[node] = max(status[node], mark)
    return size
