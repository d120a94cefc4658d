"""Plain simulation: the process is run forwards from the seeds, step by step, until one type holds every node.

This needs no theory, so it works for any biases, and serves as the independent check of the other methods.

- ``runs.py`` makes the runs.
- ``monte_carlo.py`` estimates the fixation probability from them.
- ``traces.py`` records the course of a few, for a picture.
"""
