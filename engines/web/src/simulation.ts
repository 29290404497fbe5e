import { type Argument, bytes, type Core, text } from "./core.js";
import { EthogramError } from "./error.js";
import { type Level, shapeOf, SHAPES } from "./level.js";
import { load, type Options } from "./loading.js";
import { POSE_SIZE, readAgent, readEvent, readOverlay, readPoses } from "./structs.js";
import type { Agent, Events, Overlay, Poses, Shape, SpawnOptions, Value, Vec } from "./types.js";
import { readValue, readVec, value } from "./values.js";

const ZERO: Vec = { x: 0, y: 0 };
const CONSOLE = { print: "log", warning: "warn", error: "error" } as const;

/** A moment of one simulation, in that simulation's memory. */
export interface Snapshot {
  /** Frees it. The garbage collector does not. */
  dispose(): void;
}

/** A running scene. Each has a WebAssembly memory of its own. Agents are known by their ids, which are never 0. */
export class Simulation {
  #living: Core | undefined;
  readonly #handle: number;
  readonly #snapshots = new WeakMap<Snapshot, number>();
  readonly #listeners: { [Name in keyof Events]: Set<(...given: Events[Name]) => void> } = {
    spawned: new Set(),
    removed: new Set(),
    entered: new Set(),
    door: new Set(),
    ended: new Set(),
    restarted: new Set(),
    message: new Set(),
    log: new Set(),
  };

  private constructor(core: Core, handle: number) {
    this.#living = core;
    this.#handle = handle;
  }

  /** Starts a scene, given its path among `options.files`. */
  static async load(scene: string, options: Options): Promise<Simulation> {
    return new Simulation(...(await load(scene, options)));
  }

  /** Ends it, and lets go of all its memory. Any later use throws. */
  dispose(): void {
    this.#living = undefined;
  }

  get #core(): Core {
    if (!this.#living) throw new EthogramError("this simulation has been disposed of");
    return this.#living;
  }

  #call(name: string, ...given: Argument[]): number {
    return this.#core.call(name, this.#handle, ...given);
  }

  #value(name: string, ...given: Argument[]): Value {
    return readValue(this.#core, this.#call(name, ...given));
  }

  #bytes(name: string, ...given: Argument[]): Uint8Array<ArrayBuffer> {
    const core = this.#core;
    return core.bytes(this.#call(name, ...given, core.out), core.u32(core.out));
  }

  /** Has `update` and `step` call a listener, after their ticks. It returns a function that removes the listener. */
  on<Name extends keyof Events>(name: Name, listener: (...given: Events[Name]) => void): () => void {
    if (!Object.hasOwn(this.#listeners, name)) {
      throw new EthogramError(`there is no event ${name}, only ${Object.keys(this.#listeners).join(", ")}`);
    }
    this.#listeners[name].add(listener);
    return () => void this.#listeners[name].delete(listener);
  }

  #tell<Name extends keyof Events>(name: Name, given: Events[Name]): void {
    for (const listener of [...this.#listeners[name]]) listener(...given);
  }

  #dispatch(): void {
    // A listener may dispose of the simulation, at the end of a level.
    while (this.#living) {
      const address = this.#call("next_event");
      if (address === 0) return;
      const event = readEvent(this.#living, address);
      if (event?.[0] === "log" && this.#listeners.log.size === 0) console[CONSOLE[event[1][1]]](event[1][0]);
      else if (event) this.#tell(event[0], event[1]);
    }
  }

  /** Reloads changed files, lets a frame's seconds pass, and calls the listeners. It catches up by 0.25 s at most. */
  update(seconds: number): void {
    this.#call("poll_reload");
    if (this.#living) this.#call("update", seconds);
    this.#dispatch();
  }

  /** Runs one tick, and calls the listeners. */
  step(): void {
    this.#call("step");
    this.#dispatch();
  }

  /** A digest of the tick and of every agent. The command line prints the same one. */
  get hash(): string {
    return BigInt.asUintN(64, BigInt(this.#core.callExactly("hash", this.#handle)))
      .toString(16)
      .padStart(16, "0");
  }

  /** Ticks finished. */
  get tick(): number {
    return this.#call("tick");
  }

  /** Seconds since the start. */
  get time(): number {
    return this.#call("time");
  }

  /** Ticks a second. */
  get tickRate(): number {
    return this.#call("tick_rate");
  }

  /** The world's width and height. */
  get size(): Vec {
    this.#call("size", this.#core.out);
    return readVec(this.#core, this.#core.out);
  }

  /** @param fraction of the way through the latest tick, where 1 is now. The default is what `update` left over. */
  getPoses(fraction?: number): Poses {
    const [core, share] = [this.#core, fraction ?? this.#call("tick_fraction")];
    const count = this.#call("poses", share, 0, 0);
    const address = core.allocate(count * POSE_SIZE);
    try {
      this.#call("poses", share, address, count);
      return readPoses(core, address, count);
    } finally {
      core.free(address);
    }
  }

  /** Nothing, for one that has gone. */
  getAgent(id: number): Agent | undefined {
    let agent;
    try {
      agent = this.#call("agent", id);
    } catch {
      // This throws too if the fault is the simulation's.
      this.#call("tick");
      return undefined;
    }
    return readAgent(this.#core, agent, this.#call("details", id));
  }

  /** The id of the agent with this name. */
  find(name: string): number | undefined {
    return this.#call("find", text(name)) || undefined;
  }

  /** Adds an agent, and returns its id. */
  spawn(kind: string, options?: SpawnOptions): number {
    return this.#call("spawn", text(kind), spawnOptions(options));
  }

  /** Removes an agent, and runs its `exit` functions. */
  remove(id: number): void {
    this.#call("remove", id);
  }

  /** Removes an agent, and returns it with its memory, state and personality, for `put` in any simulation. */
  take(id: number): Uint8Array<ArrayBuffer> {
    return this.#bytes("take", id);
  }

  /** Adds an agent from `take`, and returns its id. */
  put(taken: Uint8Array, options?: SpawnOptions): number {
    return this.#call("put", ...bytes(taken), spawnOptions(options));
  }

  /** Puts an agent somewhere else, or as near as obstacles allow. */
  place(id: number, at: Vec): void {
    this.#call("place", id, at.x, at.y);
  }

  /** Takes over an agent's steering, and sets its velocity. It still slides along obstacles. */
  drive(id: number, velocity: Vec): void {
    this.#call("drive", id, velocity.x, velocity.y);
  }

  /** Says where the game has a body. From then on no tick moves it. With no heading, it turns as usual. */
  moveBody(id: number, at: Vec, velocity: Vec = ZERO, heading: Vec = ZERO): void {
    const pose = Float32Array.of(0, at.x, at.y, velocity.x, velocity.y, heading.x, heading.y);
    new Uint32Array(pose.buffer)[0] = id;
    this.#call("move_body", (copy) => copy(pose));
  }

  /** Gives an agent back to its script, after `drive` or `moveBody`. */
  releaseBody(id: number): void {
    this.#call("release", id);
  }

  getParam(id: number, name: string): Value {
    return this.#value("param", id, text(name));
  }

  /** Overrides a param for one agent. It is cheap. */
  setParam(id: number, name: string, to: Value): void {
    this.#call("set_param", id, text(name), value(to));
  }

  /** Overrides a param for every agent of a kind. It is not for every frame. */
  setKindParam(kind: string, name: string, to: Value): void {
    this.#call("set", text(kind), text(name), value(to));
  }

  /** One entry of an agent's `memory`, down to three tables deep. */
  getMemory(id: number, key: string): Value {
    return this.#value("memory", id, text(key));
  }

  setMemory(id: number, key: string, to: Value): void {
    this.#call("set_memory", id, text(key), value(to));
  }

  /** Sends a message to one agent's `on` handlers. It arrives in the next tick. */
  send(id: number, name: string, data?: Value): void {
    this.#call("send", id, text(name), value(data));
  }

  /** Sends one to a kind, a tag, a name or "director". */
  broadcast(to: string, name: string, data?: Value): void {
    this.#call("broadcast", text(to), text(name), value(data));
  }

  /** Presses a key or lets it go, by a name such as "w", "space" or "mouse_left". */
  setKey(name: string, isHeld: boolean): void {
    this.#call("set_key", text(name), isHeld);
  }

  /** Sets a gamepad's stick, which adds to `world.move`. Each part is from -1 to 1. */
  setStick(stick: Vec): void {
    this.#call("set_stick", stick.x, stick.y);
  }

  /** Sets where the target "mouse" is, or that it is nowhere. */
  setMouse(at?: Vec): void {
    this.#call("set_mouse", Boolean(at), at?.x ?? 0, at?.y ?? 0);
  }

  /** Changes the level under the living agents. */
  setLevel(level: Level): void {
    level.giveTo(this.#core, "set_level", this.#handle);
  }

  /** Adds or moves one obstacle, such as a crate. With no shape, it takes it away. */
  setObstacle(name: string, shape?: Shape, numbers: ArrayLike<number> = []): void {
    this.#call("set_obstacle", text(name), ...(shape ? shapeOf(shape, numbers) : [0, 0, 0]));
  }

  /** The obstacles, without the doors. */
  getObstacles(): { shape: Shape; numbers: number[] }[] {
    return (this.#value("obstacles") as [number, ...number[]][]).flatMap(([code, ...numbers]) => {
      const shape = SHAPES[code - 1];
      return shape ? [{ shape, numbers }] : [];
    });
  }

  setDoor(name: string, isOpen: boolean): void {
    this.#call("set_door", text(name), isOpen);
  }

  /** Whether each door is open. */
  getDoors(): Record<string, boolean> {
    return this.#value("doors") as Record<string, boolean>;
  }

  /** What scripts have recorded with `world:record`. */
  getMeasures(): Record<string, number> {
    return this.#value("measures") as Record<string, number>;
  }

  /** The mind of one agent, or of the first 200: bodies, paths, view cones, states, labels and what scripts `draw`. */
  getOverlay(id?: number): Overlay {
    return readOverlay(this.#core, this.#call("overlay", id ?? 0));
  }

  /** Why an agent is doing what it is doing, as several lines. The wording may change. */
  explain(id: number): string {
    return this.#core.text(this.#call("explain", id));
  }

  /** The corners of the path that an agent is following, from where it is to its goal. It is empty if there is none. */
  getPath(id: number): Vec[] {
    const core = this.#core;
    const start = this.#call("path", id, core.out);
    return Array.from({ length: core.u32(core.out) / 2 }, (_, nth) => readVec(core, start + 8 * nth));
  }

  /** Replaces a file, or with no contents removes it. The next `update` or `reload` loads the change. */
  setFile(path: string, contents?: string | Uint8Array): void {
    this.#call("set_file", text(path), ...(contents === undefined ? [0, 0] : bytes(contents)));
  }

  /** Loads changed files now. If one is broken it throws, and the last good version keeps running. */
  reload(): void {
    this.#call("reload");
  }

  /** Starts again from tick 0. */
  restart(): void {
    this.#call("restart");
  }

  /** Runs the director's `finish`. */
  finish(): void {
    this.#call("finish");
  }

  /** The present moment, for the option `save` here or for any other platform. */
  save(): Uint8Array<ArrayBuffer> {
    return this.#bytes("save");
  }

  /** Copies the present moment, more quickly than `save`. */
  snapshot(): Snapshot {
    const handle = this.#call("snapshot");
    const snapshot: Snapshot = {
      dispose: () => {
        if (this.#snapshots.delete(snapshot)) this.#living?.release("snapshot_free", handle);
      },
    };
    this.#snapshots.set(snapshot, handle);
    return snapshot;
  }

  /** Goes back to a snapshot, as often as you like. The next `update` or `step` reports what that changed. */
  restore(snapshot: Snapshot): void {
    const handle = this.#snapshots.get(snapshot);
    if (!handle) throw new EthogramError("this snapshot has been disposed of, or is from another simulation");
    this.#call("restore", handle);
  }

  /** Starts to record all that the game does, and drops any earlier recording. */
  startRecording(): void {
    this.#call("start_recording");
  }

  /** Stops, and drops what there is. */
  stopRecording(): void {
    this.#call("stop_recording");
  }

  /** What has been recorded so far. Save it as NAME.replay, and `ethogram NAME.replay` opens it in the studio. */
  getReplay(): Uint8Array<ArrayBuffer> {
    return this.#bytes("replay");
  }
}

function spawnOptions(options: SpawnOptions = {}): Argument {
  return value(Object.fromEntries(Object.entries(options).filter(([, option]) => option !== undefined)));
}
