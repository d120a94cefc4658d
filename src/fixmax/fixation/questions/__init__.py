"""The ways in: one file or folder for each question."""
