"""Forward runs that touch only the mutants, and stop long before fixation. For r > 1."""
