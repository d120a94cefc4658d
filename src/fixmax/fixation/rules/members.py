"""A dual set in a kernel: its nodes are ``members[:size]``, and ``status`` says for each node whether it is one."""

import numpy as np

# An inner member is an outer one that carries the mark. Where two members merge, the higher status stays.
ABSENT, OUTER, INNER = np.uint8(0), np.uint8(1), np.uint8(2)
