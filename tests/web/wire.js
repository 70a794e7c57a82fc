// Real sockets, with a tap on them: a test can hold back, lose or cut what passes.

const wire = (window.wire = {
  sent: [],
  received: [],
  sockets: [],
  /** While true, what the server sends waits in `held`. */
  holding: false,
  held: [],
  /** While true, no socket opens. */
  down: false,
  /** Which outgoing messages never arrive. */
  loses: () => false,

  release(count = Infinity) {
    if (count === Infinity) wire.holding = false;
    for (const deliver of wire.held.splice(0, count)) deliver();
  },
  cut() {
    Object.assign(wire, { down: true, holding: false, held: [] });
    for (const socket of wire.sockets) socket.sever();
  },
  mend() {
    wire.down = false;
    dispatchEvent(new Event("online"));
  },
  patches: () => wire.sent.filter(({ type }) => type === "patch"),
});

window.WebSocket = class extends WebSocket {
  #severed = false;

  constructor(url) {
    super(url);
    wire.sockets.push(this);
    if (wire.down) this.close();
  }

  sever() {
    this.#severed = true;
    this.close();
    this.dispatchEvent(new CloseEvent("close", { code: 1006 }));
  }

  send(text) {
    wire.sent.push(JSON.parse(text));
    if (!wire.loses(JSON.parse(text))) super.send(text);
  }

  set onmessage(handler) {
    const deliver = (event) => {
      if (this.#severed) return;
      if (typeof event.data === "string") wire.received.push(JSON.parse(event.data));
      handler(event);
    };
    super.onmessage =
      handler && ((event) => (wire.holding ? wire.held.push(() => deliver(event)) : deliver(event)));
  }
};

/** The outcome of a command as plain data: "stored", or the refusal's code. */
window.outcome = (answer) => answer.then(() => "stored", ({ code }) => code);
window.replace = (path, value) => [{ op: "replace", path, value }];
window.addLine = (x) => [
  {
    op: "add",
    path: "/dimensions/-",
    value: { type: "custom_dimension", a: { x, y: 0 }, b: { x, y: 100 } },
  },
];
/** The x of each line that `addLine` made. */
window.lines = () => window.api.state.dimensions.map(({ a }) => a.x);
