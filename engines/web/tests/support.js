// The package as a user has it, and the native program to compare it with.

import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const CHECKOUT = fileURLToPath(new URL("../../..", import.meta.url));
export const BUILT = resolve(CHECKOUT, process.env.CARGO_TARGET_DIR ?? "target", "web/npm");

/**
 * Its output. It throws if the command fails.
 * @param {string} folder
 * @param {string} program
 * @param {string[]} words
 */
export function run(folder, program, ...words) {
  return execFileSync(program, words, { cwd: folder, encoding: "utf8", stdio: "pipe", timeout: 120_000 });
}

/**
 * The hash that `ethogram sim` ends on.
 * @param {string} folder
 * @param {string[]} words
 */
export function nativeHash(folder, ...words) {
  const program = resolve(process.env.ETHOGRAM ?? resolve(BUILT, "../../debug/ethogram"));
  const settings = { cwd: folder, encoding: /** @type {const} */ ("utf8"), timeout: 120_000 };
  const { stdout, stderr, error } = spawnSync(program, ["sim", ...words, "--json"], settings);
  if (error) throw error;
  const hash = /"hash":"(\w{16})"/.exec(stdout)?.[1];
  // A run that is cut short fails its scene's expectations.
  if (!hash || /^(warning|error(?!: expectation failed))/m.test(stderr)) throw new Error(stderr);
  return hash;
}

/**
 * @param {string} folder
 * @param {import("ethogram").Files} files
 */
export function write(folder, files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
}

/** A game's folder outside the checkout, with the project `npc`, and the package installed from its tarball. */
export function install() {
  const game = mkdtempSync(join(tmpdir(), "ethogram-game-"));
  process.on("exit", () => rmSync(game, { recursive: true, force: true }));
  write(game, { "package.json": '{ "type": "module" }' });
  const cache = `--cache=${join(game, ".npm")}`;
  const tarball = run(game, "npm", "pack", "--silent", cache, BUILT).trim();
  run(game, "npm", "install", "--offline", "--no-audit", "--no-fund", cache, `./${tarball}`);
  cpSync(join(CHECKOUT, "engines/npc"), join(game, "npc"), { recursive: true });
  return game;
}
