"""A design as plain shapes, in the plan's own centimetres: what SVG and DXF both draw."""
