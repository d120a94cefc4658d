"""Files, Netzschleuder entries and other libraries' graphs in; a Network out."""

from fixmax.io.loading import load

__all__ = ["load"]
