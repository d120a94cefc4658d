"""What is asked about: the process, its update rules, its roots and its starts."""
