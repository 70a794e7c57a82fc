"""The mapping between a plan and a CAD drawing, which DXF and DXF JSON share.

Both formats are read into a `Drawing` and written from one. `reading.to_plan` and
`writing.to_drawing` are the two directions.
"""
