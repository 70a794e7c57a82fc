"""The plan: its schema, keys, assets and runtime view. No I/O."""
