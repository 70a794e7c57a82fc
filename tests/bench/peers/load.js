// One run of one load on one system: node load.js OPTIONS_AS_JSON. Prints its figures as JSON.
import { readFileSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";

import { systems } from "./systems.js";

const options = {
  plans: 1,
  watchers: 1,
  /** Edits a second for each editor; 0 sends each edit once the last has counted. */
  rate: 0,
  /** How many edits are sent each time, for rates that a timer cannot keep. */
  together: 1,
  warmUp: 1,
  drain: 10,
  ...JSON.parse(process.argv[2]),
};
const system = systems[options.system];
const plan = JSON.parse(readFileSync(options.file, "utf8"));
const FIRST_X = 100_000;

const latencies = [];
let measuring = false;
let stopped = false;
let expected = 0;
let countedWhileMeasuring = 0;
let superseded = 0;
process.setMaxListeners(0);

/** One editor's edits, numbered from 1, and when each watcher had applied them. */
class Trail {
  sentAt = [null];
  reached = new Array(options.watchers).fill(0);

  next() {
    if (measuring) expected += options.watchers;
    return this.sentAt.push(measuring ? performance.now() : null) - 1;
  }

  /** A system may merge edits, so seeing one counts all before it. */
  seen(watcher, number) {
    while (this.reached[watcher] < number) {
      const sentAt = this.sentAt[++this.reached[watcher]];
      if (sentAt !== null) latencies.push(performance.now() - sentAt);
      if (measuring) countedWhileMeasuring += 1;
    }
    if (!options.rate && !stopped) this.edit();
  }
}

/** At a steady rate and a random phase, catching up by degrees if the timer was late. */
function repeat(rate, action) {
  const start = performance.now() + (Math.random() * 1000) / rate;
  let count = 0;
  (function tick() {
    setTimeout(
      () => {
        if (stopped) return;
        action();
        tick();
      },
      Math.max(1, start + (count++ * 1000) / rate - performance.now()),
    );
  })();
}

/** Drags one corner of the largest design: by an action, or by a patch of each end that is there. */
function cornerDragger(client, index) {
  const designs = client.state.floors.flatMap((floor, f) =>
    floor.designs.map((design, d) => ({ design, path: `/floors/${f}/designs/${d}` })),
  );
  const { design, path } = designs.sort((a, b) => b.design.walls.length - a.design.walls.length)[0];
  const corners = Map.groupBy(
    design.walls.flatMap((wall) => ["a", "b"].map((end) => ({ wall, end, ...wall[end] }))),
    ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`,
  );
  const roomy = [...corners.values()].filter(
    (ends) => ends.length > 1 && ends.every(({ wall }) => wall.length > 40),
  );
  const ends = roomy[Math.floor((index * roomy.length) / options.editors)];
  return (number) => {
    const [x, y] = [ends[0].x + 10 * Math.sin(number / 5), ends[0].y + 10 * Math.cos(number / 5)];
    const moves = ends.map(({ wall, end }) => ({ path: `${path}/walls/@${wall.key}/${end}`, value: { x, y } }));
    if (options.walls === "actions") client.drag([{ op: "move-corner", ...moves[0] }]);
    else client.patch(moves.map((move) => ({ op: "replace", ...move })));
  };
}

/** A step that a later one has superseded comes with no ops. */
function followStep(trails, watcher, { client, seq, ops }) {
  if (measuring && ops.length === 0) superseded += 1;
  trails[client].seen(watcher, seq);
}

/** Imports or exports the large plan, one time after another. */
async function keepConverting({ job, file, format }) {
  const plans = `${options.urls[0]}/v1/plans`;
  const body = readFileSync(file);
  async function request(url, init) {
    const response = await fetch(url, init);
    if (!response.ok) throw new Error(await response.text());
    // Piece by piece, or this process would itself hold up the editors that it times.
    await response.body.pipeTo(new WritableStream());
  }
  if (job !== "import") await request(`${plans}?id=large`, { method: "POST", body });
  if (job === "export open") await system.join(options.urls[0], "large", {});
  const once = () =>
    job === "import"
      ? request(plans, { method: "POST", body })
      : request(`${plans}/large/export?format=${format}`);
  (async () => {
    while (!stopped) await once();
  })();
}

async function setUp(id) {
  const { urls, cursors } = options;
  let creator = await system.create(urls[0], id, plan);
  const trails = Array.from({ length: options.editors }, () => new Trail());
  for (let watcher = 0; watcher < options.watchers; watcher++) {
    const follow = options.walls
      ? { onEvent: (event) => followStep(trails, watcher, event) }
      : { seen: (index, x) => trails[index].seen(watcher, x - FIRST_X) };
    await system.join(urls[0], id, { ...follow, cursors, creator });
    creator = null;
  }
  for (const [index, trail] of trails.entries()) {
    const name = options.walls ? String(index) : undefined;
    const client = await system.join(urls[index % urls.length], id, { cursors, name });
    const edit = options.walls
      ? cornerDragger(client, index)
      : (number) => client.move(index, FIRST_X + number, Math.random() * 1000);
    trail.edit = () => {
      for (let sent = 0; sent < options.together; sent++) edit(trail.next());
    };
    trail.point = () => client.point(Math.random() * 1000, Math.random() * 1000);
  }
  return trails;
}

const processFile = (pid, name) => readFileSync(`/proc/${pid}/${name}`, "utf8");
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const millisecondsOf = (pid) => sum(processFile(pid, "stat").split(" ").slice(13, 15).map(Number)) * 10;
const serverKilobytes = () => Number(/VmRSS:\s*(\d+)/.exec(processFile(options.pids[0], "status"))[1]);

function quantile(numbers, share) {
  const sorted = Float64Array.from(numbers).sort();
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * share))];
}

await system.join(options.urls[0], "warm", { creator: await system.create(options.urls[0], "warm", plan) });
const kilobytesBefore = serverKilobytes();
const trails = [];
for (let number = 0; number < options.plans; number++) trails.push(...(await setUp(`p${number}`)));
const sockets = options.plans * (options.editors + options.watchers);
const kilobytesPerSocket = (serverKilobytes() - kilobytesBefore) / sockets;

if (options.converting) await keepConverting(options.converting);
for (const trail of trails) {
  if (options.rate) repeat(options.rate, trail.edit);
  else trail.edit();
  if (options.cursors) repeat(20, trail.point);
}
await delay(options.warmUp * 1000);
const [start, cpuBefore] = [performance.now(), options.pids.map(millisecondsOf)];
measuring = true;
await delay(options.seconds * 1000);
[measuring, stopped] = [false, true];
const end = performance.now();
while (latencies.length < expected && performance.now() < end + options.drain * 1000) await delay(20);

const edits = latencies.length / options.watchers;
const cpu = options.pids.map((pid, index) => ((millisecondsOf(pid) - cpuBefore[index]) / edits) * 1000);
const fifth = Math.ceil(latencies.length / 5);
console.log(
  JSON.stringify({
    rate: (countedWhileMeasuring / options.watchers / (end - start)) * 1000,
    delivered: latencies.length / expected,
    superseded: superseded / countedWhileMeasuring,
    p50: quantile(latencies, 0.5),
    p99: quantile(latencies, 0.99),
    growth: quantile(latencies.slice(-fifth), 0.5) / quantile(latencies.slice(0, fifth), 0.5),
    cpu: sum(cpu),
    redis: cpu.length > 1 ? cpu.at(-1) : 0,
    kilobytesPerSocket,
  }),
);
process.exit(0);
