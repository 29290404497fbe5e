import { type Argument, array, type Core, text } from "./core.js";
import { EthogramError } from "./error.js";
import type { Shape, Vec } from "./types.js";

/** @internal */
export const SHAPES: readonly Shape[] = ["circle", "line", "rect", "polygon"];
const PARTS = ["wall", "screen", "pit", "door", "zone"];

function codeOf(what: string, names: readonly string[], name: string): number {
  if (!names.includes(name)) throw new EthogramError(`there is no ${what} ${name}, only ${names.join(", ")}`);
  return names.indexOf(name) + 1;
}

/** @internal */
export function shapeOf(shape: Shape, numbers: ArrayLike<number>): Argument[] {
  return [codeOf("shape", SHAPES, shape), ...array(Float32Array.from(numbers))];
}

/** The game's own map. Each method returns it, so that they chain. A mistake in it is reported when it is used. */
export class Level {
  readonly #size: [number, number];
  readonly #calls: [string, ...Argument[]][] = [];

  constructor(width: number, height: number) {
    this.#size = [width, height];
  }

  #with(name: string, ...given: Argument[]): this {
    this.#calls.push([name, ...given]);
    return this;
  }

  /** Says where its top left corner is, if not at (0, 0). It may be negative. Nothing in the level is moved. */
  setOrigin(at: Vec): this {
    return this.#with("origin", at.x, at.y);
  }

  /** Adds walls on a grid of tiles of this size. `cells` has a column and a row for each wall. */
  addTiles(width: number, height: number, cells: ArrayLike<number>): this {
    return this.#with("tiles", width, height, ...array(Int32Array.from(cells)));
  }

  /** A screen stops only sight, and a pit only movement. A door or a zone needs a name. */
  add(
    part: "wall" | "screen" | "pit" | "door" | "zone",
    shape: Shape,
    numbers: ArrayLike<number>,
    name?: string,
  ): this {
    return this.#with(
      "add",
      codeOf("part", PARTS, part),
      name === undefined ? 0 : text(name),
      ...shapeOf(shape, numbers),
    );
  }

  addMarker(name: string, at: Vec): this {
    return this.#with("marker", text(name), at.x, at.y);
  }

  /** `numbers` has x and y of each point. */
  addPath(name: string, numbers: ArrayLike<number>, isLooped = false): this {
    return this.#with("path", text(name), ...array(Float32Array.from(numbers)), isLooped);
  }

  /** Adds an off-mesh link, which takes `seconds` to cross. */
  addLink(name: string, from: Vec, to: Vec, seconds = 0, isOneWay = false): this {
    const [ends] = array(Float32Array.of(from.x, from.y, to.x, to.y));
    return this.#with("link", text(name), ends, seconds, isOneWay);
  }

  /**
   * Adds ground that can be walked on, such as a navmesh. All the rest of the level then stops movement, and sight too
   * if `isWalled`. Each polygon has x and y of each corner. `margin` is how far the navmesh keeps from the walls.
   */
  addFloor(polygons: readonly ArrayLike<number>[], margin = 0, isWalled = false): this {
    if (polygons.some((it) => it.length % 2 !== 0)) throw new EthogramError("a polygon needs x and y of each corner");
    const numbers = Float32Array.from(polygons.flatMap((it) => Array.from(it)));
    const corners = Uint32Array.from(polygons, (it) => it.length / 2);
    return this.#with("floor", ...array(numbers), ...array(corners), margin, isWalled);
  }

  /** @internal Builds it in a simulation's memory, and passes it to a C function. */
  giveTo(core: Core, name: string, handle: number): void {
    const level = core.call("level_new", ...this.#size);
    try {
      for (const [part, ...given] of this.#calls) core.call(`level_${part}`, level, ...given);
      core.call(name, handle, level);
    } finally {
      core.release("level_free", level);
    }
  }
}
