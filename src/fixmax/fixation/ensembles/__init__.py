"""Weighted copies of the dual, which give every node's tiny fp in one run. For r < 1."""
