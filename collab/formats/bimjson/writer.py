"""A plan becomes the five root arrays."""

import math

from collab.formats import stacking
from collab.formats.base import Options
from collab.formats.bimjson import schema
from collab.formats.bimjson.components import item_box, opening_box, opening_frame
from collab.formats.bimjson.frames import Frame, from_plan
from collab.formats.bimjson.ids import Ids
from collab.formats.bimjson.schema import EXTENSION, ROOTS, Id, an_id, kept_by, tidy
from collab.formats.bimjson.spaces import Spaces
from collab.formats.parsing import Place, parse_kept, without
from collab.plan.lenient import an_object, given_name, number, objects
from collab.plan.values import Object


class Writer:
    def __init__(self, state: Object, options: Options, top: Place) -> None:
        self.state = state
        self.options = options
        self.top = top
        self.kept = kept_by(state)
        self.ids = Ids(str(state.get("id")))
        self.written: dict[str, list[Object]] = {name: [] for name in ROOTS}
        self.written["types"] = list(objects(self.kept.get("types")))
        self.types = {str(type.get("type_id")): type for type in self.written["types"]}
        self.asset_types: dict[str, Object] = {}

    def roots(self) -> Object:
        buildings = self._sites_and_buildings()
        for storey in stacking.storeys(self.state, self.options, self.top, EXTENSION):
            buildings[storey.building]["floors"].append(self._floor(storey))
        return {**without(an_object(self.kept.get("others")), "floors"), **self.written}

    def _sites_and_buildings(self) -> list[Object]:
        name = given_name(self.state) or "Building"
        sites = self.written["sites"] = [dict(site) for site in objects(self.kept.get("sites"))]
        buildings = [dict(each) for each in objects(self.kept.get("buildings"))] or [{}]
        if not sites:
            sites.append({"site_id": buildings[0].get("site_id"), "name": name})
            sites[0]["placement"] = {"angle": 0, "longitude": 0, "latitude": 0, "altitude": 0}
            self.top.warn("the plan has no site, so one was made at longitude and latitude 0")
        for index, site in enumerate(sites):
            site["site_id"] = self.ids.take("site", site.get("site_id"), index)
        for index, building in enumerate(buildings):
            building["building_id"] = self.ids.take("building", building.get("building_id"), index)
            building.setdefault("site_id", sites[0]["site_id"])
            building.setdefault("placement", dict(schema.AT_ORIGIN))
            building["floors"] = []
        first = buildings[0]
        if name != self.kept.get("name") or "name" not in first:
            first["name"] = name
        home = Frame.of(parse_kept(first["placement"], schema.Placed))
        north = number(an_object(self.state.get("settings")).get("northArrowRotation"))
        if abs(math.remainder(math.radians(north) - home.angle, math.tau)) > 1e-6:
            angle = tidy(math.radians(north % 360), 9)
            first["placement"] = {**an_object(first["placement"]), "angle": angle}
        self.written["buildings"] = buildings
        return buildings

    def _floor(self, storey: stacking.Storey) -> Object:
        floor, design, place = storey.floor, storey.design, storey.place
        kept = kept_by(floor)
        bare = without(an_object(kept.get("object")), "building_id")
        height, growth = storey.height / 100, storey.height - number(kept.get("height_at_import"))
        id = self.ids.take("floor", bare.get("floor_id"), floor.get("key"))
        written = {
            **bare,
            "floor_id": id,
            "name": given_name(floor) or f"Floor {storey.number + 1}",
            "is_ground_floor": storey.is_ground,
            "elevation_to_building": tidy(storey.elevation / 100),
            "height": 0 if bare.get("height") == 0 and abs(growth) < 1e-6 else tidy(height),
        }
        frame = Frame.of(parse_kept(kept.get("frame"), schema.Placed))
        spaces = Spaces(id, tidy(height), frame, self.ids, place)
        # Where spaces are surfaces, a surface that someone has drawn since is a space too.
        spaces.add(design, self._site_frame(), every_surface=EXTENSION in self.state)
        written["slabs"] = spaces.written["slab"] + objects(kept.get("slabs"))
        self.written["spaces"] += spaces.written["space"]
        self.written["spaces"] += [{**each, "floor_id": id} for each in objects(kept.get("spaces"))]
        for outline in spaces.written["site"]:
            sites = self.written["sites"]
            site = next((s for s in sites if s["site_id"] == outline.get("site_id")), sites[0])
            site.update({name: outline[name] for name in ("name", "geometry") if name in outline})
        self._components(design, spaces, frame, id, place)
        for name in ("walls", "labels", "lines", "dimensions"):
            if design.get(name):
                (place / name).warn(f"{name} were left out, as BIMJSON has none")
        return written

    def _site_frame(self) -> Frame:
        first = next(iter(objects(self.kept.get("buildings"))), {})
        return Frame.of(parse_kept(first.get("placement"), schema.Placed)).inverse()

    def _components(
        self, design: Object, spaces: Spaces, frame: Frame, floor_id: Id, place: Place
    ) -> None:
        def parent(*points: complex) -> Id:
            found = (spaces.around(point) for point in points)
            if (id := next((id for id in found if id is not None), None)) is not None:
                return id
            if (id := spaces.nearest(points[0])) is not None:
                place.warn("a component in no space was given to the nearest")
                return id
            place.warn("a component on a floor without spaces was given to it")
            return floor_id

        known = {str(id) for id in (floor_id, *(s["space_id"] for s in spaces.written["space"]))}
        for item in objects(design.get("items")):
            kept = kept_by(item)
            bare = an_object(kept.get("object"))
            box = item_box(item, bare, frame)
            id = an_id(bare.get("space_id")) or an_id(bare.get("parent_id"))
            stays = id is not None and (str(id) in known or kept.get("parent_is_no_space"))
            before = Frame.of(parse_kept(bare.get("placement"), schema.Placement)).origin
            is_unmoved = abs(complex(box["placement"]["x"], box["placement"]["y"]) - before) < 1e-5
            if not (stays and is_unmoved):
                names = [n for n in ("parent_id", "space_id") if n in bare] or ["parent_id"]
                bare = bare | dict.fromkeys(names, parent(from_plan(item)))
            self._component(item, bare | box)
        for wall in objects(design.get("walls")):
            for opening in objects(wall.get("openings")):
                # An opening is in no space, so it goes to one beside it: where a door opens to.
                middle = opening_frame(wall, opening)
                reach = (number(wall.get("thickness")) / 200 + 0.01) * 1j
                if opening.get("mirrored") in ([0, 1], [1, 1]):
                    reach = -reach
                id = parent(middle.place(reach), middle.place(-reach))
                self._component(opening, {"parent_id": id, **opening_box(wall, opening, frame)})

    def _component(self, element: Object, component: Object) -> None:
        kept, asset = kept_by(element), an_object(element.get("asset"))
        id = self.ids.take("component", component.get("component_id"), element.get("key"))
        component = {"component_id": id, **component}
        component["component_id"] = id
        if "object" not in kept or kept.get("refid") != asset.get("id"):
            component.pop("type_id", None)
            component["component_type"] = self._type_of(asset, element.get("type"))
            component.setdefault("unique_mark", element.get("key"))
        if (name := given_name(element)) and name != kept.get("name"):
            component["description"] = name
        self.written["components"].append(component)

    def _type_of(self, asset: Object, opening_type: object) -> Object:
        refid = str(asset.get("id"))
        if refid in self.types:
            return self.types[refid]
        if refid not in self.asset_types:
            kind = opening_type if opening_type in ("door", "window") else asset.get("kind")
            usual_name = str(kind).capitalize() if kind else refid
            id = self.ids.take("type", None, refid)
            self.asset_types[refid] = self.types.get(str(id)) or {
                "type_id": id,
                "name": given_name(asset) or usual_name,
                "asset_type": "movable" if kind in (None, "furniture") else "fixed",
                "properties": {"refid": refid, **({"kind": kind} if kind else {})},
            }
            if str(id) not in self.types:
                self.written["types"].append(self.asset_types[refid])
        return self.asset_types[refid]
