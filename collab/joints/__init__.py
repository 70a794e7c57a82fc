"""Keeps walls joined while they move. Knows nothing of plan JSON, and does no I/O.

A joint is a wall's end that lies on another wall, its host. A wall's tips are its ends a and b.

`scene` finds joints, and `solver` makes them hold. `moves` sets it up for one author's move, with
`shifting` for the corners of a moved wall, and `combining` for two edits of the same walls.
`comparing` tells what an edit did to a wall, and `carried` says where openings go. The browser
client has a JavaScript port of one author's moves, and tests/joints/cases.json checks that both
give the same results.
"""
