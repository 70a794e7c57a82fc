"""Redis: the log, snapshots and the embedded server."""
