"""The exceptions that fixmax raises on purpose. Each message names the cause and the fix."""


class FixmaxError(Exception):
    """Base class of the errors below."""


class InputError(FixmaxError, ValueError):
    """A graph, a file or an argument cannot be used as given."""


class DownloadError(FixmaxError):
    """A Netzschleuder entry could not be obtained."""


class ConvergenceError(FixmaxError):
    """A solver could not vouch for its answer, so it gives none."""
