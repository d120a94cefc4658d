"""The ways to answer, one to a folder. ``choice/methods.py`` says what each needs."""
