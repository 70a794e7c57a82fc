"""A floor as a page of marks: what `svg`, `pdf` and `png` all show.

Marks are in the plan's centimetres. Pens and lettering are chosen in millimetres of paper.
"""
