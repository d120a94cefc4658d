"""What becomes of given seeds? ``questions/`` ask it of a ``model/``, and ``choice/`` picks among the ``methods/``."""
