"""Commands, events, decide and fold. No I/O."""
