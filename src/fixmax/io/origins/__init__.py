"""Where a graph can come from: a file, an object in memory, or the Netzschleuder catalogue."""
