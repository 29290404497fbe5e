import { bytes, Core, text } from "./core.js";
import { EthogramError } from "./error.js";
import type { Files } from "./files.js";
import type { Level } from "./level.js";
import type { Value } from "./types.js";
import { readValues, value } from "./values.js";

/** It is given a script's arguments, each a `Value`. If it throws, that is an error at the script's line. */
// A method's parameters are compared loosely, so a game can declare the types that it expects.
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
export type GameFunction = { call(...values: Value[]): Value | void }["call"];

export interface Options {
  /** The scene, and all that it uses. */
  files: Files;
  /** Scripts call these as `game.name(...)`. One cannot use the simulation that is calling it. */
  functions?: Readonly<Record<string, GameFunction>>;
  /** In place of the scene's. */
  level?: Level;
  /** From `save`, on any platform, to carry on from. */
  save?: Uint8Array;
  /** A recording of keys. An empty one silences the scene's own. */
  input?: string | Uint8Array;
  seed?: number | bigint;
  /** Where ethogram.wasm is, if it is not beside this module. */
  wasm?: string | URL;
}

const OPTIONS = ["files", "functions", "level", "save", "input", "seed", "wasm"];

/** No exception may leave a callback, since it would unwind the tick that is calling. */
function answer(core: Core, call: GameFunction, items: number, count: number): void {
  try {
    core.call("answer", value(call(...readValues(core, items, count))));
  } catch (error) {
    let message = "the game's function threw an exception";
    try {
      message = (error instanceof Error ? error.message : String(error)).replaceAll("\0", "");
    } catch {
      // Not everything that can be thrown can be made a string.
    }
    core.call("refuse", text(message));
  }
}

/** @internal Starts an instance of the library, and gives it with the handle of its one simulation. */
export async function load(scene: string, options: Options): Promise<[Core, number]> {
  const stray = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (stray !== undefined) throw new EthogramError(`there is no option ${stray}, only ${OPTIONS.join(", ")}`);
  const { files, functions = {}, level, save, input, seed, wasm } = options;
  const core = await Core.start(wasm);
  const loader = core.call("loader_new", text(scene));
  for (const [path, contents] of Object.entries(files))
    core.call("loader_file", loader, text(path), ...bytes(contents));
  for (const [name, call] of Object.entries(functions)) {
    const callback = core.callback((_, items, count) => answer(core, call, items, count));
    core.call("loader_function", loader, text(name), callback, 0);
  }
  level?.giveTo(core, "loader_level", loader);
  if (input !== undefined) core.call("loader_input", loader, ...bytes(input));
  if (seed !== undefined) core.call("loader_seed", loader, BigInt(seed));
  core.call("loader_threads", loader, 1);
  const handle = save ? core.call("loader_resume", loader, ...bytes(save)) : core.call("loader_load", loader);
  core.release("loader_free", loader);
  return [core, handle];
}
