"""How work runs: compiling and its cache, random streams and draws, time limits and progress."""
