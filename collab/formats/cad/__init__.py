"""The mapping between a plan and a CAD drawing, which DXF and DXF JSON share.

Both formats are read into a `Drawing` and written from one. `reading.to_plan` and
`writing.to_drawing` are the two directions.
"""

import logging

# Without a handler, Python would print ezdxf's remarks on every odd file to the terminal. The
# first comes as it is imported, where the home folder has no room for its font cache.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())
