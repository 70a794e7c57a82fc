"""Small drawings and plans for the tests of DXF, DXF JSON and SVG."""

import io
import json

import ezdxf
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide

from collab import formats
from collab.formats import Options
from collab.plan.blank import new_design, new_floor, new_project, new_wall
from collab.plan.revision import Revision


def read(data, **options):
    """The revision and the warnings; `data` is bytes, an ezdxf document or a JSON value."""
    if not isinstance(data, bytes):
        data = json.dumps(data).encode() if isinstance(data, dict) else saved(data)
    root, warnings = formats.read(data, options=Options(**options))
    return Revision.of(root), warnings


def design_of(data, **options):
    return first_design(read(data, **options)[0])


def first_design(revision):
    return revision.state["floors"][0]["designs"][0]


def write(revision, format, **options):
    return formats.write(revision, format, Options(**options)).data


def saved(document):
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue().encode()


def opened(data):
    return ezdxf.read(io.StringIO(data.decode()))


def is_clean(document):
    auditor = document.audit()
    return not auditor.errors and not auditor.fixes


def xy(point):
    return point["x"], point["y"]


def extent(design):
    points = [xy(line[end]) for line in design["lines"] for end in "ab"]
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def sizes(design):
    return sorted(area["size_m2"] for area in design["areas"])


def drawing(*entities, layers=None, blocks=None):
    return {"Layers": layers, "Entities": list(entities), "Blocks": blocks}


def line(x1, y1, x2, y2, layer="0", **more):
    return {"Type": "LINE", "Layer": layer, "X1": x1, "Y1": y1, "X2": x2, "Y2": y2, **more}


def insert(name, x=0, y=0, **more):
    return {"Type": "INSERT", "Layer": "0", "BlockName": name, "X": x, "Y": y, **more}


def label(text, **more):
    style = {"fontFamily": "arial", "fontColor": "#000000", "backgroundColor": "#ffffff"}
    place = {"x": 100, "y": 400, "align": "center", "rotation": 0}
    return {"text": text, "fontSize": 20, **style, **place, **more}


def house_project():
    """Two rooms between 20 cm walls: 3.8 × 2.8 m and 1.8 × 2.8 m inside."""
    door = {"type": "door", "refid": "door", "width": 80, "z": 0, "z_height": 210, "t": 0.5}
    window = {
        "type": "window",
        "refid": "window",
        "width": 120,
        "z": 90,
        "z_height": 110,
        "t": 0.25,
    }
    walls = [
        new_wall((0, 0), (600, 0), 20, openings=[window]),
        new_wall((600, 0), (600, 300), 20),
        new_wall((600, 300), (0, 300), 20),
        new_wall((0, 300), (0, 0), 20),
        new_wall((400, 0), (400, 300), 20, openings=[{**door, "mirrored": [0, 0]}]),
    ]
    corners = [{"x": x, "y": y} for x, y in ((10, 10), (390, 10), (390, 290), (10, 290))]
    ends = {"a": {"x": 0, "y": -60}, "b": {"x": 600, "y": -60}}
    note = {"a": {"x": 0, "y": 350}, "b": {"x": 600, "y": 350}}
    bed = {"refid": "bed-double", "width": 160, "height": 200, "z_height": 50, "z": 0}
    design = new_design(
        1,
        "Design",
        walls=walls,
        areas=[
            {"poly": corners, "color": "#ffcc88", "showAreaLabel": True, "customName": "Bedroom"}
        ],
        items=[{**bed, "x": 120, "y": 150, "rotation": 90, "mirrored": [1, 0]}],
        dimensions=[{"type": "custom_dimension", **ends}],
        labels=[label("South")],
        lines=[{"type": "dashed_line", "color": "#123456", "thickness": 1, **note}],
    )
    return new_project("Cottage", [new_floor(0, "Ground", [design])])


def plan(project):
    return Revision.of(formats.read(json.dumps(project).encode(), derive=True)[0])


def sampler():
    """A DXF document with a room and an entity of every kind that is read."""
    document = ezdxf.new("R2010", units=4)
    model, wall = document.modelspace(), {"layer": "Walls"}
    model.add_lwpolyline([(0, 0), (4000, 0), (4000, 3000), (0, 3000)], close=True, dxfattribs=wall)
    model.add_line((200, 200), (3800, 200), wall)
    model.add_arc((0, 0), 900, 0, 90, dxfattribs=wall)
    model.add_arc((2000, 2000), 300, 10, 200)
    model.add_circle((500, 500), 100)
    model.add_ellipse((900, 900), (300, 100), 0.5, 0.3, 4)
    model.add_point((10, 10))
    model.add_text("Küche", height=100).set_placement((2000, 1500))
    model.add_mtext("Two\\Prows", {"char_height": 100, "width": 900})
    model.add_solid([(0, 0), (90, 0), (0, 90), (90, 90)])
    model.add_polyline2d([(0, 0, 0.5), (700, 0, 0)], format="xyb")
    model.add_spline([(0, 0), (300, 200), (600, 0), (900, 300)])
    model.add_open_spline([(0, 0), (300, 200), (600, 0), (900, 300), (1200, 0)])
    model.add_leader([(0, 0), (200, 200), (400, 200)], dimstyle="Standard")
    leader = model.add_multileader_mtext("Standard")
    leader.set_content("Note")
    leader.add_leader_line(ConnectionSide.left, [Vec2(-200, -200)])
    leader.build(Vec2(0, 0))
    model.add_mline([(0, 0), (500, 0), (500, 500)])
    edges = model.add_hatch().paths.add_edge_path()
    edges.add_arc((0, 0), 100, 0, 90)
    edges.add_ellipse((0, 0), (100, 0), 1, 90, 180)
    edges.add_line((-100, 0), (100, 0))
    model.add_linear_dim((0, -500), (0, 0), (4000, 0), dimstyle="Standard").render()
    document.blocks.new("LEG").add_line((0, 0), (50, 50))
    document.blocks.new("TABLE").add_blockref("LEG", (10, 10))
    model.add_blockref("TABLE", (1000, 1000)).grid((2, 2), (100, 100)).add_attrib("NO", "7")
    return document
