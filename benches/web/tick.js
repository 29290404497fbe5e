// `ETHOGRAM=target/release/ethogram node benches/web/tick.js [ROUNDS]`: a tick's cost in Chromium over its native cost,
// on one thread. Build both with full optimisation first.
//
// The two take turns, and the best round of each is kept. Loading and the first ticks are left out: natively, by taking
// away the time of a run that stops there.

import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BUILT, CHECKOUT, nativeHash, write } from "../../engines/web/tests/support.js";
import { launch, serve } from "../../web/tests/browser.js";

const ROUNDS = Number(process.argv[2] ?? 5);
const WARM_UP = 60;

/** Rooms of 12 tiles, as benches/workload/walker.lua expects, each with a pillar and a doorway in each inner wall. */
function town(rooms = 12, walkers = 400) {
  /** @type {(x: number, y: number) => boolean} */
  const isWall = (x, y) => x > 0 && x % 12 === 0 && Math.abs((y % 12) - 3 - ((x * 7 + Math.floor(y / 12) * 5) % 7)) > 1;
  /** @type {(x: number, y: number) => string} */
  const tile = (x, y) => (isWall(x, y) || isWall(y, x) || [x, y].every((it) => [5, 6].includes(it % 12)) ? "#" : ".");
  const side = [...Array(12 * rooms).keys()];
  const rows = side.map((y) => side.map((x) => tile(x, y)).join(""));
  return `(level: (tile: 16, rows: ${JSON.stringify(rows)}), agents: [(kind: "walker", count: ${walkers})])`;
}

const WORKLOADS = {
  "work/flock.ron": '(world: (size: (2558, 2558)), agents: [(kind: "boid", count: 10000, speed: 120)])',
  "work/thinkers.ron": `(world: (size: (2558, 2558)),
    agents: [(kind: "thinker", count: 10000, speed: 120), (kind: "hawk", count: 20, speed: 140)])`,
  "work/town.ron": town(),
};
const CASES = [
  { name: "the savanna", scene: "scenes/savanna.ron", ticks: 3000 },
  { name: "the gallery's flock", scene: "scenes/flock.ron", ticks: 2000 },
  { name: "the village", scene: "scenes/village.ron", ticks: 3000 },
  { name: "a flock of 10,000", scene: "work/flock.ron", ticks: 200 },
  { name: "10,000 that think", scene: "work/thinkers.ron", ticks: 100 },
  { name: "a town of 400", scene: "work/town.ron", ticks: 600 },
];

/**
 * Runs in the page.
 * @param {{ url: string, scene: string, more: Record<string, string>, warmUp: number, ticks: number }} job
 */
async function timeInBrowser({ url, scene, more, warmUp, ticks }) {
  /** @type {unknown[]} */
  const modules = await Promise.all([import(`${url}npm/index.js`), import(`${url}npm/gallery.js`)]);
  const [{ Simulation }, { gallery }] = /** @type {[typeof import("ethogram"), typeof import("ethogram/gallery")]} */ (
    modules
  );
  const run = await Simulation.load(scene, { files: scene in more ? more : gallery });
  for (let tick = 0; tick < warmUp; tick++) run.step();
  const began = performance.now();
  for (let tick = 0; tick < ticks; tick++) run.step();
  const result = { millis: performance.now() - began, hash: run.hash };
  run.dispose();
  return result;
}

/** @param {string} folder @param {string} scene @param {number} ticks */
function timeNatively(folder, scene, ticks) {
  const began = performance.now();
  const hash = nativeHash(scene in WORKLOADS ? folder : CHECKOUT, scene, "--threads=1", `--ticks=${ticks}`);
  return { millis: performance.now() - began, hash };
}

const folder = mkdtempSync(join(tmpdir(), "ethogram-tick-"));
const scripts = join(CHECKOUT, "benches/workload");
/** @type {Record<string, string>} */
const more = { ...WORKLOADS };
for (const file of readdirSync(scripts)) more[`work/${file}`] = readFileSync(join(scripts, file), "utf8");
write(folder, { ...more, "index.html": "<!doctype html>" });
cpSync(BUILT, join(folder, "npm"), { recursive: true });

const [browser, server] = await Promise.all([launch(), serve(folder)]);
try {
  const page = await browser.newPage();
  await page.goto(server.url);
  for (const { name, scene, ticks } of CASES) {
    let [start, whole, web] = [Infinity, Infinity, Infinity];
    for (let round = 0; round < ROUNDS; round++) {
      start = Math.min(start, timeNatively(folder, scene, WARM_UP).millis);
      const native = timeNatively(folder, scene, WARM_UP + ticks);
      const inBrowser = await page.evaluate(timeInBrowser, { url: server.url, scene, more, warmUp: WARM_UP, ticks });
      if (native.hash !== inBrowser.hash) throw new Error(`${name} is not the same run in the browser`);
      [whole, web] = [Math.min(whole, native.millis), Math.min(web, inBrowser.millis)];
    }
    const costs = `${(web / ticks).toFixed(3)} ms a tick, against ${((whole - start) / ticks).toFixed(3)}`;
    console.log(`${name.padEnd(20)} ${(web / (whole - start)).toFixed(2)} times native; ${costs}`);
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
  rmSync(folder, { recursive: true });
}
