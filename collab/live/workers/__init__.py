"""Worker processes, for work that takes long and needs no live state.

In a thread it would share Python's lock with the editors, and its memory with the server. The
standard pools do not fit: they import a host's main module again, and one crash breaks them whole.
"""
