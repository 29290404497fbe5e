import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { launch, serve } from "../../../web/tests/browser.js";
import { CHECKOUT, install, nativeHash, run, write } from "./support.js";

const game = install();
const installed = join(game, "node_modules/ethogram");
const [browser, server] = await Promise.all([launch(), serve(game)]);
after(() => Promise.all([browser.close(), server.close()]));

// The example's import map expects the repository's layout.
cpSync(join(CHECKOUT, "engines/web/example"), join(game, "engines/web/example"), { recursive: true });
cpSync(join(game, "npc"), join(game, "engines/npc"), { recursive: true });
cpSync(installed, join(game, "target/web/npm"), { recursive: true });
const EXAMPLE = `${server.url}engines/web/example/`;

/** @type {(name: string, ...words: string[]) => string} */
const tool = (name, ...words) => run(game, join(CHECKOUT, "web/node_modules/.bin", name), ...words);

/** @param {string} page */
function runSample(page) {
  write(game, { "sample.js": readFileSync(page, "utf8").split("```js\n")[1]?.split("```")[0] ?? "" });
  return run(game, process.execPath, "sample.js");
}

void test("the package has the crate's version and a licence, and depends on nothing", () => {
  const version = /^version = (".*")/m.exec(readFileSync(join(CHECKOUT, "Cargo.toml"), "utf8"))?.[1];
  assert.ok(readFileSync(join(installed, "package.json"), "utf8").includes(`"version": ${version ?? "?"}`));
  assert.match(readFileSync(join(installed, "LICENSE"), "utf8"), /MIT/);
  assert.deepEqual(readdirSync(join(game, "node_modules")), [".package-lock.json", "ethogram"]);
});

void test("the samples in the manual and the README run in Node", () => {
  assert.equal(runSample(join(CHECKOUT, "docs/javascript.md")).match(/^draw \d+ at \d/gm)?.length, 26);
  assert.match(runSample(join(installed, "README.md")), /^agent 1 is at \d/);
});

void test("the declarations accept a strict game, and refuse its mistakes", () => {
  write(game, {
    "game.ts": `
      import { type Agent, Level, Simulation } from "ethogram";
      import { gallery } from "ethogram/gallery";
      const functions = { twice: (count: number) => 2 * count, ring() {} };
      const run = await Simulation.load("s.ron", { files: gallery, functions, level: new Level(9, 9) });
      run.on("entered", (id, state) => id.toFixed() + state.trim());
      export const agent: Agent | undefined = run.getAgent(run.getPoses().ids.length);
      // @ts-expect-error
      run.on("spawn", () => {});
      // @ts-expect-error
      run.send(1, "m", () => {});
      // @ts-expect-error
      new Level(9, 9).giveTo;`,
  });
  tool("tsc", "game.ts", "--strict", "--noEmit", "--module", "nodenext", "--target", "es2022");
});

void test("a bundled game runs under a strict Content Security Policy", async () => {
  write(game, {
    "bundled.js": `import { Simulation } from "ethogram"; import { gallery } from "ethogram/gallery";
      const run = await Simulation.load("scenes/savanna.ron", { files: gallery, functions: { ring() {} } });
      run.step();
      document.body.append(Object.assign(document.createElement("output"), { textContent: run.hash }));`,
    "dist/index.html": `<meta http-equiv="Content-Security-Policy" content="default-src 'self' 'wasm-unsafe-eval'">
      <script type="module" src="bundled.js"></script>`,
    "dist/ethogram.wasm": readFileSync(join(installed, "ethogram.wasm")),
  });
  tool("esbuild", "bundled.js", "--bundle", "--minify", "--format=esm", "--outdir=dist");
  const page = await browser.newPage();
  await page.goto(`${server.url}dist/`);
  assert.equal(await page.textContent("output"), nativeHash(CHECKOUT, "scenes/savanna.ron", "--ticks=1"));
});

void test("the example's player walks until the watchman catches it, and its replay plays natively", async () => {
  const page = await browser.newPage();
  // The test turns the clock, so that the walk is the same on a busy machine.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await page.goto(EXAMPLE);
  await page.getByText("Mind the geese").waitFor();
  for (const [key, millis] of Object.entries({ m: 50, ArrowUp: 1300, ArrowRight: 1500 })) {
    await page.keyboard.down(key);
    await page.clock.runFor(millis);
    await page.keyboard.up(key);
  }
  await page.keyboard.press("m");
  await page.clock.runFor(3000);
  assert.equal(await page.textContent("#news"), "Caught!");
  const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("r")]);
  await download.saveAs(join(game, "yard.replay"));
  assert.match(nativeHash(game, "yard.replay"), /^\w{16}$/);
  await page.close();
});

void test("a browser that lacks a feature is told which", async () => {
  /** @type {(opcode: number) => string} */
  const without = (opcode) => `WebAssembly.validate = (bytes) => !bytes.includes(${opcode})`;
  const cases = {
    WebAssembly: "delete window.WebAssembly",
    "WebAssembly SIMD": without(0xfd),
    "WebAssembly exceptions": without(0x19),
  };
  for (const [feature, removal] of Object.entries(cases)) {
    const page = await browser.newPage();
    await page.addInitScript(removal);
    await page.goto(EXAMPLE);
    assert.equal((await page.getByText("lacks").textContent())?.split("lacks ")[1], feature);
    await page.close();
  }
});
