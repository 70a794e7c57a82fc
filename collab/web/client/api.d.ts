import type { Comments, Thread } from "./comments.js";
import type { Area, Design, Floor, Open, Point, Project, Wall } from "./plan.js";

/** RFC 6902. In an array, the segment `@KEY` names an element. */
export interface Op {
  op: "add" | "remove" | "replace" | "move" | "copy" | "test";
  path: string;
  from?: string;
  value?: any;
  /** Set by the client: by the key of each copy in `value`, the key of its source. */
  origins?: Record<string, string>;
}

/** What else goes along with moved walls. */
type Along = {
  /** Furniture that stands against a moved face, and surfaces' edges that lie on one. */
  carry?: boolean;
  /** The same walls on the other storeys and the site plan. They show once the edit is stored. */
  floors?: "all";
};

/** Mirrors, turns clockwise by degrees, then moves. */
export type Motion = { mirror?: "x" | "y"; turn?: number; move?: Point; about?: Point };

/** An op that keeps walls joined. `path` names a wall, unless a comment says otherwise. */
export type Action = { path: string } & (
  | ({ op: "move-wall"; value: Point; alone?: boolean } & Along)
  /** `path` names a wall's `a` or `b`. */
  | ({ op: "move-corner"; value: Point } & Along)
  | { op: "bend-wall"; value: Point | null }
  | ({
      op: "set-length";
      value: number;
      end?: "a" | "b";
      measure?: "centre" | "left" | "right";
    } & Along)
  /** `key` is that of the new wall. */
  | { op: "split-wall"; value: Point; key?: string }
  /** `path` names a design, so it is "" in `patch`. The walls get the keys `KEY-0`, `KEY-1`, … */
  | {
      op: "add-room";
      value: { poly: readonly Point[]; customName?: string; thickness?: number };
      key?: string;
    }
  /** `key` is that of the opening to move, or of the new one. */
  | { op: "place-opening"; value: Open & { at: number }; key?: string }
  /** This and the next two name an area. They and `transform` show once they are stored. */
  | ({
      op: "resize-room";
      value: { side: "top" | "right" | "bottom" | "left" } & ({ by: number } | { to: number });
      push?: boolean;
    } & Along)
  /** `key` is that of the new wall. */
  | { op: "split-room"; value: { a: Point; b: Point; thickness?: number }; key?: string }
  /** `value` is the key of the other area. */
  | { op: "join-rooms"; value: string }
  /** `path` names a design. The other members of `value` go to the room at `at`. */
  | { op: "set-room"; value: { at: Point } & Open }
  /** `path` names a design. */
  | { op: "transform"; value: Motion; keys?: readonly string[]; floors?: "all" }
);

export type PatchOp = Op | Action;

/** Work of `author`, stored at `rev`, that a later command overwrote, removed or parted. */
export interface Clash {
  /** The element's; null for the project itself. */
  key: string | null;
  author: string;
  rev: number;
}

/** The clashes of one event that concern you. */
export interface ClashReport {
  rev: number;
  /** Whose command caused them. */
  author: string;
  /** Whether that is you. If not, the command went over your work. */
  own: boolean;
  /** Each with its element's kind, such as `wall`, and the key of the design that it is or was in. */
  clashes: (Clash & { kind: string; design: string | null })[];
}

export interface Stored {
  rev: number;
  /** Absent where there are none. */
  clashes?: Clash[];
}

export type Token = string | null | undefined;

export interface Access {
  /** The server's address, with its prefix. Default: where client.js came from. */
  server?: string | URL;
  /** A token, or a callback that is asked whenever one is needed. */
  token?: Token | (() => Token | Promise<Token>);
}

export interface ConnectOptions extends Access {
  plan: string;
  /** Shown to others, and the author on an open server. */
  name?: string;
  /** Shown in place of `name`, which stays the author. */
  shownName?: string;
  /** The id or key of the design to start on. Default: the first. */
  design?: number | string;
  /** Where unsaved commands outlive the tab. Default: `localStorage`; null for nowhere. */
  storage?: Storage | null;
  /** Keep a copy of the plan in IndexedDB, to open it offline. Default: unless `storage` is given. */
  cache?: boolean;
  /** Whose copy and unsaved commands to use, where no token says so. Default: the token's `sub`. */
  user?: string;
  /** Milliseconds between pings. Default: 5,000. */
  heartbeat?: number;
  /** Milliseconds to wait for an answer while nothing moves. Default: 10,000. */
  timeout?: number;
  /** Stops the attempts to connect. */
  signal?: AbortSignal;
  /** The socket class, where there is no global one. */
  WebSocket?: typeof WebSocket;
}

export interface RequestOptions extends Access {
  method?: string;
  query?: Record<string, string | number | boolean | null | undefined>;
  headers?: Record<string, string>;
  json?: unknown;
  body?: BodyInit;
  /** As in `fetch`. Default: cookies go along if there is no token and the server asks for them. */
  credentials?: RequestCredentials;
  signal?: AbortSignal;
}

export interface PlanEvent {
  rev: number;
  time: string;
  author: string;
  kind: "patch" | "undo" | "redo" | "restore";
  client?: string | null;
  seq?: number | null;
  group?: string | null;
  clashes?: Clash[];
  ops: Op[];
}

export interface Frame {
  rev: number;
  project: Project;
  /** What led here; null in the first frame. */
  event: PlanEvent | null;
}

export type Status = "saved" | "saving" | "offline" | "unauthorized" | "closed";
export type Role = "viewer" | "commenter" | "editor" | "owner";
export type Peers = Readonly<Record<string, { readonly name: string; readonly data: any }>>;

export interface Problem extends Error {
  code: string;
  detail: string;
  path?: string;
  /** Of the patch that the server refused, with paths from the project. */
  ops?: readonly PatchOp[];
}

export interface Update {
  state: Design;
  project: Project;
  rev: number;
}

export interface Recovered {
  readonly stored: number;
  readonly refused: readonly Problem[];
  /** Absent where there are none. */
  readonly clashes?: readonly ClashReport[];
}

export interface PatchOptions {
  /** Consecutive commands of one group are one undo step, and may be merged while unsent. */
  group?: string;
  /** With false, plain ops are applied exactly as written, whatever others did to walls nearby. */
  mend?: boolean;
}

export interface Events {
  /** `project` or `state` was replaced. */
  update: Update;
  /** `status`, `role`, `pending`, `durable`, `canUndo` or `canRedo` changed. */
  status: Status;
  peers: Peers;
  /** The threads have come, or one was added, changed or removed. Pins also move with `update`. */
  comments: readonly Thread[];
  /** Anyone's event was stored. */
  event: PlanEvent;
  /** An event has clashes between your work and someone else's, whoever made it. */
  clash: ClashReport;
  /** A command of this client was rolled back. */
  refused: Problem;
  /** The commands that one closed tab left behind were answered. */
  recovered: Recovered;
  autosave: { status: "start" | "success" | "error" };
}

export interface Api {
  /** The current design, with pending edits. An empty one if the plan has no design. */
  readonly state: Design;
  /** The floor of the current design. */
  readonly floor: Floor | null;
  readonly project: Project;
  /** The same without the pending commands. */
  readonly storedProject: Project;
  readonly meta: { readonly areas: readonly Area[]; readonly outerWalls: readonly Wall[] };
  /** The current design's id, or its key if it has none. Assign either to switch. */
  designId: number | string;
  /** The last rev that the server confirmed. */
  readonly rev: number;
  readonly status: Status;
  /** Why the status is `unauthorized` or `closed`. */
  readonly error: Problem | null;
  /** The number of commands not yet stored. */
  readonly pending: number;
  /** Whether every pending command would survive closing the tab. */
  readonly durable: boolean;
  /** Whether this browser has a copy of the plan, with which it would open offline. */
  readonly cached: boolean;
  /** What became of the commands that closed tabs left behind. */
  readonly recovered: Recovered;
  /** Whether the author has a step to undo, made here, in another tab or on an earlier visit. */
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  readonly author: string;
  /** What others see. Setting it keeps the author, and so the steps to undo. A token's name wins. */
  shownName: string;
  readonly role: Role;
  /** Whether the token is a link's, which opens no history and shows no one else's presence. */
  readonly isLink: boolean;
  readonly peers: Peers;
  readonly comments: Comments;
  /** Called soon after it is assigned, then on each change. */
  onUpdated: ((update: Update) => void) | null;

  /** Edit the current design. Shows at once; resolves when stored. */
  patch(ops: readonly PatchOp[], options?: PatchOptions): Promise<Stored>;
  /** Like `patch`, with paths from the project's root. */
  patchProject(ops: readonly PatchOp[], options?: PatchOptions): Promise<Stored>;
  undo(): Promise<Stored>;
  redo(): Promise<Stored>;
  /** Add a design to the current floor and switch to it. Resolves to its id when stored. */
  createDesign(floorplan?: Open): Promise<number>;
  /** Resolves once every command made so far is stored; rejects if one was refused. */
  flush(): Promise<void>;
  setPresence(data: unknown): void;
  /** Use another token, or ask the callback for one now. */
  renew(token?: string): Promise<void>;
  /** Returns a function that removes the handler. */
  on<Name extends keyof Events>(event: Name, handler: (value: Events[Name]) => void): () => void;
  onAutoSave(handler: (value: Events["autosave"]) => void): () => void;
  /** Fetch the whole plan again. Pending commands are kept. */
  reload(): Promise<void>;
  /** Pending commands stay in storage, for another tab or the next visit to send. */
  close(): void;
}
