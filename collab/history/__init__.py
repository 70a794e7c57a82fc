"""Reading a plan's log, apart from its open plan: past revs, backups and checks."""
