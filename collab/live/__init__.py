"""Open plans: the commit loop, subscribers and presence; and reads of history."""
