"""fp of every seed set of a small graph, from its 2^n equations."""
