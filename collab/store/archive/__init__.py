"""Old events and idle plans, in a folder or object storage. See docs/storage.md.

Redis says which objects belong to a plan. An object is written once, under a new name, and read
back; only then does one script check that the plan is as it was, name the object, and let go of
what it holds. So a crash, a race or a failover leaves at worst an object that nothing names.
"""
