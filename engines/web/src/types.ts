// The data that passes between a game and a simulation. Lengths are in world units, and y points down.

export interface Vec {
  x: number;
  y: number;
}

/** What scripts are given. `{ x, y }` is a `vec`, `{ agent: id }` is an agent, and `undefined` or `null` is `nil`. */
export type Value =
  | undefined
  | null
  | boolean
  | number
  | string
  | Vec
  | { agent: number }
  | readonly Value[]
  | { readonly [key: string]: Value };

/** Red, green, blue and opacity, from 0 to 255. */
export type Colour = [number, number, number, number];

/** A circle's numbers are its centre and radius, and a rect's its centre and size. The others list their points. */
export type Shape = "circle" | "line" | "rect" | "polygon";

/** Where to draw everyone, in id order. Each array but `ids` has x and then y for each agent. All are copies. */
export interface Poses {
  ids: Uint32Array;
  positions: Float32Array;
  velocities: Float32Array;
  /** Unit vectors. */
  headings: Float32Array;
}

/** An off-mesh link. A body stays on it until the game has moved it to the far end. */
export interface LinkCrossing {
  name: string;
  from: Vec;
  to: Vec;
  /** From 0 to 1, over the link's seconds. */
  progress: number;
}

/** A copy of one agent, as it was when it was asked for. */
export interface Agent {
  id: number;
  kind: string;
  name: string | undefined;
  personality: string | undefined;
  state: string | undefined;
  speech: string | undefined;
  label: string | undefined;
  radius: number;
  colour: Colour;
  position: Vec;
  velocity: Vec;
  heading: Vec;
  /** For a body that the game moves, the velocity that its steering asks for. */
  wantedVelocity: Vec;
  /** The middle of its field of view, as a unit vector. */
  gaze: Vec;
  /** From 0 to 1. */
  awareness: number;
  /** Only for a body that the game moves. */
  link: LinkCrossing | undefined;
}

/** What a debug overlay shows. A text is centred on its point. */
export interface Overlay {
  lines: { from: Vec; to: Vec; colour: Colour }[];
  texts: { text: string; at: Vec; colour: Colour }[];
}

export interface SpawnOptions {
  at?: Vec;
  velocity?: Vec;
  name?: string;
  personality?: string;
  params?: Readonly<Record<string, Value>>;
}

/** What `Simulation.on` can listen for, with the listener's arguments. */
export interface Events {
  spawned: [id: number, kind: string];
  removed: [id: number];
  entered: [id: number, state: string];
  door: [name: string, isOpen: boolean];
  ended: [isWin: boolean, message: string];
  restarted: [];
  /** A script has sent this `to = "game"`. It is from 0 if the director sent it. */
  message: [name: string, data: Value, from: number];
  /** These go to the console if nothing listens for them. */
  log: [text: string, gravity: "print" | "warning" | "error"];
}
