// Makes seeded random actions, and compares what the client shows with what the server stores.

/** Where everything stands, as flat numbers by key. */
function places({ walls, dimensions, items, surfaces }) {
  const points = (element) =>
    [element.a, element.b, element.c].flatMap((p) => (p ? [p.x, p.y] : []));
  return Object.fromEntries([
    ...[...walls, ...dimensions].map((element) => [element.key, points(element)]),
    ...items.map(({ key, x, y, rotation }) => [key, [x, y, rotation ?? 0]]),
    ...surfaces.map(({ key, poly }) => [key, poly.flatMap(({ x, y, cx }) => [x, y, cx ?? 0])]),
    ...walls.flatMap(({ key, openings, length }) =>
      openings.map((opening) => [
        `${key}/${opening.key}`,
        [opening.t * length, ...(opening.mirrored ?? [0, 0])],
      ]),
    ),
  ]);
}

function differences(shown, stored) {
  const near = (p, q) => p?.length === q?.length && p.every((n, i) => Math.abs(n - q[i]) < 0.01);
  return Object.keys({ ...shown, ...stored })
    .filter((key) => !near(shown[key], stored[key]))
    .map((key) => ({ key, shown: shown[key], stored: stored[key] }));
}

function dice(seed) {
  const next = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const pick = (choices) => choices[Math.floor(next() * choices.length)];
  return { next, pick, span: (most) => Math.round((next() * 2 - 1) * most) };
}

/** A function that gives the steps of one random action, each with a new value. */
function randomAction({ walls }, { next, pick, span }) {
  const fresh = () => next().toString(36).slice(2, 10);
  const wall = pick(walls);
  const path = `/walls/@${wall.key}`;
  const on = ({ a, b }, t) => ({ x: a.x + (b.x - a.x) * t, y: a.y + (b.y - a.y) * t });
  const near = ({ x, y }, most) => ({ x: x + span(most), y: y + span(most) });
  // People snap to corners and walls, and that is where joints are made.
  const place = (point) =>
    next() < 0.3 ? on(pick(walls), pick([0, 1, next()])) : near(point, pick([30, 150]));
  const [tip, alone] = [pick(["a", "b"]), next() < 0.3];
  const [end, measure] = [pick(["a", "b", undefined]), pick(["centre", "left", "right"])];
  const carry = next() < 0.8;
  const moveWall = () => ({ op: "move-wall", path, value: place(on(wall, 0.5)), alone, carry });
  return pick([
    moveWall,
    moveWall,
    moveWall,
    () => ({ op: "move-corner", path: `${path}/${tip}`, value: place(wall[tip]), carry }),
    () => ({ op: "bend-wall", path, value: pick([null, near(on(wall, 0.5), 80)]) }),
    () => ({
      op: "set-length",
      path,
      value: Math.abs(wall.length + span(90)),
      end,
      measure,
      carry,
    }),
    () => ({ op: "split-wall", path, value: on(wall, next()), key: fresh() }),
    () => {
      const [p, q] = [wall.a, near(wall.b, 300)];
      const poly = [p, { x: q.x, y: p.y }, q, { x: p.x, y: q.y }];
      return { op: "add-room", path: "", value: { poly }, key: fresh() };
    },
    () => {
      const key = pick(walls.flatMap(({ openings }) => openings))?.key;
      const at = wall.length * next();
      const door = { asset: { id: "door" }, width: 40, at, key: fresh() };
      return {
        op: "place-opening",
        path,
        ...(key && alone ? { key, value: { at } } : { value: door }),
      };
    },
  ]);
}

/** Ada acts and drags. Now and then Bo acts in the middle of her drag. */
window.compareWithServer = async (ada, bo, seed, rounds) => {
  const random = dice(seed);
  const [faults, compared] = [[], {}];
  const sees = (api, rev) =>
    api.rev >= rev || new Promise((done) => api.on("event", () => api.rev >= rev && done()));

  async function compare(ops, group) {
    const answers = ops.map((op) => ada.patch([op], { group }).then(() => "stored", String));
    const [shown, isSent] = [places(ada.state), ada.pending > 0];
    const outcomes = await Promise.all(answers);
    const { op } = ops[0];
    // Whether an opening fits, or a room's outline is sound, is for the server alone to say.
    if (outcomes[0].includes("invalid") && ["place-opening", "add-room"].includes(op)) return;
    const found = differences(shown, places(ada.state));
    if (found.length) faults.push({ seed, rev: ada.rev, ops, outcomes, found });
    if (isSent) compared[op] = (compared[op] ?? 0) + 1;
  }

  for (let round = 0; round < rounds && ada.state.walls.length; round++) {
    const step = randomAction(ada.state, random);
    const isDrag = /move|bend/.test(step().op) && random.next() < 0.5;
    if (!isDrag) await compare([step()]);
    // A drag starts anew where it reaches Bo's work, but not in a step that the server skips.
    // Ada cannot know which it will skip, so after Bo has acted she sends one step at a time.
    let hasBoActed = false;
    for (let n = 0; isDrag && n < 3; n++) {
      const steps = random.next() < 0.5 ? [step()] : [step(), step(), step()];
      for (const ops of hasBoActed ? steps.map((op) => [op]) : [steps]) {
        await compare(ops, `drag ${round}`);
      }
      if (random.next() > 0.25 || !ada.state.walls.length) continue;
      hasBoActed = true;
      await sees(bo, ada.rev);
      await window.outcome(bo.patch([randomAction(bo.state, random)()]));
      await sees(ada, bo.rev);
    }
  }
  return { faults, compared };
};
