"""Walls in; wall faces and room outlines out. Knows nothing of plan JSON, and does no I/O.

An edit flows through `contacts` (where walls touch), `graph` (nodes and edges), `layout`
(enclosed regions) and `outline` (their polygons). Each step is a pure function of the current
walls, and redoes only what the step before it changed.
"""
