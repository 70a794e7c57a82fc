import type { Area, Design, Floor, Open, Project, Wall } from "./plan.js";

/** RFC 6902. In an array, the segment `@KEY` names an element. */
export interface Op {
  op: "add" | "remove" | "replace" | "move" | "copy" | "test";
  path: string;
  from?: string;
  value?: any;
  /** Set by the client: by the key of each copy in `value`, the key of its source. */
  origins?: Record<string, string>;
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
  /** The id or key of the design to start on. Default: the first. */
  design?: number | string;
  /** Where unsaved commands outlive the tab. Default: `localStorage`; null for nowhere. */
  storage?: Storage | null;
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
  ops: Op[];
}

export interface Frame {
  rev: number;
  project: Project;
  /** What led here; null in the first frame. */
  event: PlanEvent | null;
}

export type Status = "saved" | "saving" | "offline" | "unauthorized" | "closed";
export type Role = "viewer" | "editor" | "owner";
export type Peers = Readonly<Record<string, { readonly name: string; readonly data: any }>>;

export interface Problem extends Error {
  code: string;
  detail: string;
  path?: string;
}

export interface Update {
  state: Design;
  project: Project;
  rev: number;
}

export interface PatchOptions {
  /** Consecutive commands of one group are one undo step, and may be merged while unsent. */
  group?: string;
}

export interface Events {
  /** `project` or `state` was replaced. */
  update: Update;
  /** `status`, `role`, `pending` or `durable` changed. */
  status: Status;
  peers: Peers;
  /** Anyone's event was stored. */
  event: PlanEvent;
  /** A command of this client was rolled back. */
  refused: Problem;
  autosave: { status: "start" | "success" | "error" };
}

export interface Api {
  /** The current design, with pending edits. An empty one if the plan has no design. */
  readonly state: Design;
  /** The floor of the current design. */
  readonly floor: Floor | null;
  readonly project: Project;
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
  /** What became of the commands that closed tabs left behind. */
  readonly recovered: { readonly stored: number; readonly refused: readonly Problem[] };
  readonly author: string;
  readonly role: Role;
  readonly peers: Peers;
  /** Called soon after it is assigned, then on each change. */
  onUpdated: ((update: Update) => void) | null;

  /** Edit the current design. Shows at once; resolves when stored. */
  patch(ops: readonly Op[], options?: PatchOptions): Promise<{ rev: number }>;
  /** Like `patch`, with paths from the project's root. */
  patchProject(ops: readonly Op[], options?: PatchOptions): Promise<{ rev: number }>;
  undo(): Promise<{ rev: number }>;
  redo(): Promise<{ rev: number }>;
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
  /** Pending commands stay in storage and are sent when the plan is next opened. */
  close(): void;
}
