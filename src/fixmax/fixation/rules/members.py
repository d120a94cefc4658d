"""How a kernel holds a set of the dual.

The set's nodes, its *members*, are ``members[:size]``, and ``status`` says for each node whether it is one. All members
make up the *outer* set. Those that carry a mark, which they pass on to the parents they add, make up the *inner* set.
"""

import numpy as np

# Where two members merge, the higher status stays.
ABSENT = np.uint8(0)
OUTER = np.uint8(1)  # a member with no mark
INNER = np.uint8(2)  # a member with the mark
