// What passes between the page and the studio. src/studio/page has the same types.

export type Point = [x: number, y: number];
export type Edges = [left: number, top: number, right: number, bottom: number];
/** A part of the studio's memory. It holds until the next frame. */
export type Span = [address: number, bytes: number];

export interface Listed {
  id: string;
  name: string;
  scene: string;
}

export type InputEvent =
  | { modifiers: { alt: boolean; ctrl: boolean; shift: boolean; meta: boolean } }
  | { move: Point }
  | { button: { at: Point; button: number; pressed: boolean } }
  | "leave"
  | { wheel: { by: Point; unit: number } }
  | { touch: { id: number; phase: "start" | "move" | "end" | "cancel"; at: Point } }
  | { key: { key: string; code: string; pressed: boolean; repeat: boolean } }
  | { text: string }
  | { composing: string }
  | { composed: string }
  | "copy"
  | "cut"
  | { paste: string }
  | { focus: boolean }
  | { padButton: { button: number; pressed: boolean } }
  | { padStick: Point }
  | "padGone";

export interface Frame {
  time: number;
  size: Point;
  scale: number;
  largestTexture: number;
  hasFocus: boolean;
  isMac: boolean;
  events: InputEvent[];
  listsText: boolean;
}

export type Command =
  | { frame: Frame }
  | { setAddress: string }
  | { list: Listed[] }
  | "showStartPage"
  | { openExample: string }
  | { openLink: string }
  | { openProject: Listed }
  | { downloadProject: Listed | null }
  | { restore: string[] }
  | "takeDrop"
  | { downloadPage: { play: boolean } }
  | { tell: string }
  | { refuse: string }
  | "hide";

export type Request =
  | ({ to: "keep" | "open" | "download" | "delete" } & Listed)
  | { to: "pickFiles" | "pickFolder" }
  | { to: "copy"; text: string }
  | { to: "fetchRuntime"; play: boolean };

export interface State {
  project: Listed | null;
  example: string | null;
  sceneName: string;
  isAtStart: boolean;
  isOnlyTheGame: boolean;
  isPlayed: boolean;
  recoveryFiles: string[];
  limits: [files: number, bytes: number];
}

export interface Upload {
  texture: number;
  at: Point | null;
  size: Point;
  isSmooth: boolean;
  pixels: Span;
}

/** Letters that the studio's fonts lack. Lengths are in pixels. */
export interface Run {
  text: string;
  size: Point;
  em: number;
  baseline: number;
}

export interface Painting {
  world: Span | null;
  uploads: Upload[];
  runs: [texture: number, Run][];
  vertices: Span;
  indices: Span;
  batches: { texture: number; clip: Edges; count: number }[];
  freed: number[];
}

export interface Output {
  painting: Painting;
  cursor: string;
  copied: string | null;
  caret: Point | null;
  interruptsComposition: boolean;
  texts: { text: string; at: Edges }[];
}

export interface Reply {
  state: State;
  requests: Request[];
  output: Output | null;
}
