import { hitTest, newKey, openingPlace, snapPoint, wallOutline } from "collab-client";
import type { Api, Point, Wall } from "collab-client";
import { memo, useRef, type PointerEvent } from "react";

import { shownElsewhere, useLive } from "./collab";

const REACH = 15; // Like all lengths, in cm.

export function Plan({ api }: { api: Api }) {
  const design = useLive(api, () => api.state);
  const drag = useRef<{ path: string; group: string }>(null);

  function grab(event: PointerEvent<SVGSVGElement>) {
    const hit = hitTest(design, pointOf(event), REACH);
    if (hit?.kind !== "wall" || api.role === "viewer") return;
    drag.current = { path: hit.path, group: newKey() };
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function move(event: PointerEvent<SVGSVGElement>) {
    if (!drag.current) return;
    const { path, group } = drag.current;
    const { point } = snapPoint(pointOf(event), { walls: [], reach: REACH, grid: 10 });
    api.patch([{ op: "move-wall", path, value: point }], { group }).catch(shownElsewhere);
  }

  return (
    <svg
      viewBox="-100 -100 1320 1000"
      onPointerDown={grab}
      onPointerMove={move}
      onLostPointerCapture={() => (drag.current = null)}
    >
      {design.areas.map((area) => (
        <g key={area.key}>
          <polygon points={points(area.poly)} fill={area.color ?? "#f4efe6"} />
          <text {...area.centroid} textAnchor="middle" fontSize={26}>
            {area.customName ?? area.name} {area.size_m2.toFixed(1)} m²
          </text>
        </g>
      ))}
      {design.walls.map((wall) => (
        <WallShape key={wall.key} wall={wall} />
      ))}
    </svg>
  );
}

// A wall that did not change is still the same object, so it is not drawn again.
const WallShape = memo(({ wall }: { wall: Wall }) => (
  <g cursor="move">
    <polygon points={points(wallOutline(wall))} fill={wall.loadBearing ? "#b3261e" : "#334"} />
    {wall.openings.map((opening) => (
      <polygon
        key={opening.key}
        points={points(openingPlace(opening, wall)?.outline ?? [])}
        fill={opening.type === "door" ? "#e3c99f" : "#b5dcf5"}
        cursor="default"
      />
    ))}
  </g>
));

const points = (corners: readonly Point[]) => corners.map(({ x, y }) => `${x},${y}`).join(" ");

/** Where the pointer is in the plan. */
function pointOf({ clientX, clientY, currentTarget }: PointerEvent<SVGSVGElement>): Point {
  return new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM()!.inverse());
}
