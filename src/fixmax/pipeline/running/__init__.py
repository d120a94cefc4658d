"""Starting the workflow, and what a quiet run shows of it."""
