import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { findProgram, launch, serve } from "../../../web/tests/browser.js";
import { deepData, deepSyntax, DEEP_RON, ENDLESS_SPAWNING, MEMORY_BOMBS, RECURSIONS, RUNAWAYS } from "./hazards.js";
import { CHECKOUT, install, nativeHash, write } from "./support.js";

/** @typedef {import("./page/main.js").Job} Job */
/** @typedef {import("./page/main.js").Outcome} Outcome */

const TICKS = 120;
/** Far more than is promised, so that a busy machine passes. The times themselves are printed. */
const LONGEST_SECONDS = 10;
const SCENES = readdirSync(join(CHECKOUT, "scenes")).flatMap((file) => (file.endsWith(".ron") ? `scenes/${file}` : []));
const WITHIN_LIMITS = [...deepSyntax(290), ...deepData(56)];
const TOO_DEEP = [...deepSyntax(340), ...deepSyntax(980), ...deepSyntax(50_000).slice(0, 2)];
const DEEP_DATA = [...deepData(70), ...deepData(15_000)];

const game = install();
const saveFile = join(game, "crossing.save");
const native = SCENES.map((scene) => {
  const hash = nativeHash(CHECKOUT, scene, `--ticks=${TICKS}`, `--save=${saveFile}`);
  const save = Array.from(readFileSync(saveFile));
  return { scene, hash, save, laterHash: nativeHash(CHECKOUT, scene, `--ticks=${2 * TICKS}`) };
});

/** @type {Job[]} */
const jobs = [
  ...native.map(({ scene }) => ({ name: scene, scene, ticks: TICKS })),
  ...native.map(({ scene, save }) => ({ name: `resumed ${scene}`, scene, ticks: TICKS, save })),
  ...[RUNAWAYS, MEMORY_BOMBS, RECURSIONS, WITHIN_LIMITS, TOO_DEEP, DEEP_DATA, DEEP_RON, ENDLESS_SPAWNING].flat(),
];
cpSync(new URL("page", import.meta.url), join(game, "page"), { recursive: true });
write(game, { "page/jobs.json": JSON.stringify(jobs) });

/** @param {string} url */
async function openInChromium(url) {
  const browser = await launch();
  await (await browser.newPage()).goto(url, { waitUntil: "commit" });
  return () => browser.close();
}

const firefox = findProgram("firefox-esr", "firefox");

/** @param {string} url */
async function openInFirefox(url) {
  const profile = mkdtempSync(join(game, "firefox-"));
  // Nothing but this machine is reached, and a long job is not taken for a hang.
  const settings = { "network.dns.disabled": true, "network.trr.mode": 5, "dom.max_script_run_time": 0 };
  const lines = Object.entries(settings).map(([name, value]) => `user_pref("${name}", ${String(value)});\n`);
  write(profile, { "user.js": lines.join("") });
  const browser = spawn(firefox ?? "", ["--headless", "--no-remote", "--profile", profile, url], { stdio: "ignore" });
  await once(browser, "spawn");
  return async () => {
    if (browser.kill()) await once(browser, "exit");
  };
}

/** @param {(url: string) => Promise<() => Promise<void>>} open */
async function runJobs(open) {
  const results = new EventTarget();
  let posted = "";
  const server = await serve(game, (body) => {
    posted = body;
    results.dispatchEvent(new Event("posted"));
  });
  try {
    const ended = Promise.race([once(results, "posted"), setTimeout(300_000, undefined, { ref: false })]);
    const close = await open(`${server.url}page/`);
    await ended;
    await close();
  } finally {
    await server.close();
  }
  assert.ok(posted, "the page hung or crashed");
  /** @type {unknown} */
  const outcomes = JSON.parse(posted);
  return /** @type {Record<string, Outcome>} */ (outcomes);
}

/** @param {(url: string) => Promise<() => Promise<void>>} open */
function promises(open) {
  /** @type {Record<string, Outcome>} */
  let outcomes = {};
  before(async () => {
    outcomes = await runJobs(open);
  });

  /** @param {string} name */
  function outcomeOf(name) {
    const outcome = outcomes[name] ?? assert.fail(`${name} did not run`);
    assert.equal(outcome.crash, undefined, name);
    return outcome;
  }

  /** @param {Job[]} cases @param {RegExp} complaint @param {import("node:test").TestContext} context */
  function checkStopped(cases, complaint, context) {
    for (const { name, cure } of cases) {
      const { errors, seconds, measures } = outcomeOf(name);
      context.diagnostic(`${seconds.toFixed(2)} s: ${name}`);
      assert.match(errors[0] ?? `${name} gave no error`, complaint);
      assert.ok(seconds < LONGEST_SECONDS, name);
      if (cure) assert.equal(measures?.cured, 1, name);
    }
  }

  void test("every gallery scene gives the native hash", () => {
    assert.ok(native.length > 20);
    for (const { scene, hash } of native)
      assert.deepEqual([scene, outcomeOf(scene).hash, outcomeOf(scene).errors], [scene, hash, []]);
  });

  void test("a native save goes on to the same hash", () => {
    for (const { scene, laterHash } of native) assert.equal(outcomeOf(`resumed ${scene}`).hash, laterHash, scene);
  });

  void test("the browser's save goes on natively to the same hash", () => {
    for (const { scene, laterHash } of native) {
      write(game, { "crossing.save": Uint8Array.from(outcomeOf(scene).save ?? []) });
      assert.equal(nativeHash(CHECKOUT, scene, `--resume=${saveFile}`, `--ticks=${TICKS}`), laterHash, scene);
    }
  });

  void test("a script that runs away is stopped, and a reload then works", (context) => {
    checkStopped(RUNAWAYS, /too long[^]*a\.lua:1/, context);
  });

  void test("a script that takes all the memory is stopped, and a reload then works", (context) => {
    // On a slow machine the watchdog gets there first.
    checkStopped(MEMORY_BOMBS, /^error: .*(memory|too long|too large|in one tick|values)/, context);
    checkStopped([ENDLESS_SPAWNING], /at most 500000 agents/, context);
  });

  void test("endless recursion is an error in the script, and a reload then works", (context) => {
    checkStopped(RECURSIONS, /^error: .*(stack overflow|too long)/, context);
  });

  void test("nesting within the limits loads, runs and saves", () => {
    for (const { name } of WITHIN_LIMITS) {
      const { errors, hash, resumedHash } = outcomeOf(name);
      assert.deepEqual([name, errors, resumedHash], [name, [], hash]);
    }
  });

  void test("Lua that nests too deeply is an error at its line", () => {
    for (const { name } of TOO_DEEP) assert.match(outcomeOf(name).errors[0] ?? name, /a\.lua:1/);
  });

  void test("a scene's deep brackets are an error at their line", () => {
    for (const { name } of DEEP_RON) assert.match(outcomeOf(name).errors[0] ?? name, /s\.ron:1/);
  });

  void test("deeper data either works or is an error", () => {
    for (const { name } of DEEP_DATA) {
      const { errors, hash, resumedHash } = outcomeOf(name);
      assert.ok(errors.length > 0 || hash === resumedHash, name);
    }
  });
}

void describe("in Chromium", () => promises(openInChromium));

if (!firefox) console.error(`${"!".repeat(100)}\nSKIPPED Firefox: it is not on the PATH\n${"!".repeat(100)}`);
void describe("in Firefox", { skip: !firefox && "it is not on the PATH" }, () => promises(openInFirefox));
