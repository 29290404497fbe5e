export { EthogramError } from "./error.js";
export { fetchFiles, type Files } from "./files.js";
export { Level } from "./level.js";
export type { GameFunction, Options } from "./loading.js";
export { Simulation, type Snapshot } from "./simulation.js";
export { lacks } from "./support.js";
export type * from "./types.js";
