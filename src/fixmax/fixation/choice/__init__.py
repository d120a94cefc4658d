"""Which method answers a question? This is the only place that decides.

Read the files in this order:

- ``methods.py`` is a table. Each entry says what a method answers, what it needs, and when ``auto`` uses it.
- ``plan.py`` turns a process and a question into the methods to try, and tries them. It also words the refusals.
- ``estimates.py`` is the way in for fixation probabilities. Times, the slope and the choice of seeds have their own.
- ``automatic.py`` has what a method does differently when ``auto`` picked it and the user did not.
"""
