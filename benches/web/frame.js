// The processor time of a frame of the savanna, with the script pane and the inspector open: on a page's thread, and on
// the native window's. Neither counts the threads that stand in for a graphics card. It needs Xvfb and xdotool.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findProgram, launch, serve } from "../../web/tests/browser.js";
import { PROGRAM, SITE, Visitor, ethogram } from "../../web/tests/visitor.js";

const ROUNDS = 5;
/** In milliseconds. */
const [WARM_UP, SPAN] = [2000, 5000];

/** The world is the only thing that is drawn this way, once a frame. */
const COUNT_FRAMES = `{
  const { drawArrays } = WebGL2RenderingContext.prototype;
  window.framesDrawn = 0;
  WebGL2RenderingContext.prototype.drawArrays = function (...rest) {
    framesDrawn++;
    drawArrays.apply(this, rest);
  };
}`;

const [browser, server, folder] = [await launch(), await serve(SITE), mkdtempSync(join(tmpdir(), "ethogram-"))];

/** In milliseconds. */
async function frameOfThePage() {
  const me = new Visitor(await browser.newPage({ viewport: { width: 1280, height: 720 } }), folder);
  await me.page.addInitScript(COUNT_FRAMES);
  await me.go(`${server.url}#example=savanna`);
  for (let nth = 0; !(await me.find("Params")); nth++) {
    await me.page.mouse.click(200 + ((nth * 137) % 800), 150 + ((nth * 71) % 400));
  }
  await me.click("Script");
  const session = await me.page.context().newCDPSession(me.page);
  await session.send("Performance.enable");
  const sampleAfter = async (/** @type {number} */ wait) => {
    await sleep(wait);
    const { metrics } = await session.send("Performance.getMetrics");
    const seconds = metrics.find((it) => it.name === "ThreadTime")?.value ?? NaN;
    return { seconds, frames: Number(await me.page.evaluate("framesDrawn")) };
  };
  const [start, end] = [await sampleAfter(WARM_UP), await sampleAfter(SPAN)];
  await me.page.close();
  return (1e3 * (end.seconds - start.seconds)) / (end.frames - start.frames);
}

/**
 * It is taken to draw its most, 60 frames a second, so its true cost is this or more.
 * @param {string} display
 */
async function frameOfTheWindow(display) {
  const env = { ...process.env, DISPLAY: display, WAYLAND_DISPLAY: "", XDG_CONFIG_HOME: folder };
  // Stopping on an agent selects it.
  const window = spawn(PROGRAM, ["savanna", "--until", 'me.kind == "gazelle"'], { env, cwd: folder, stdio: "ignore" });
  await sleep(WARM_UP);
  execFileSync("xdotool", ["search", "--sync", "--name", "^Ethogram$", "windowfocus", "key", "c", "space"], { env });
  const sampleAfter = async (/** @type {number} */ wait) => {
    await sleep(wait);
    return Number.parseInt(readFileSync(`/proc/${window.pid ?? 0}/schedstat`, "utf8")) / 1e6;
  };
  const [start, end] = [await sampleAfter(WARM_UP), await sampleAfter(SPAN)];
  window.kill();
  await once(window, "exit");
  return (end - start) / ((60 * SPAN) / 1e3);
}

if (findProgram("Xvfb") && findProgram("xdotool")) {
  const screen = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1280x720x24"]);
  const display = `:${String(await once(screen.stdout, "data")).trim()}`;
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push({ page: await frameOfThePage(), window: await frameOfTheWindow(display) });
  screen.kill();
  const { page = NaN, window = NaN } = rounds.sort((a, b) => a.page / a.window - b.page / b.window)[ROUNDS >> 1] ?? {};
  const costs = `${page.toFixed(1)} ms, against ${window.toFixed(1)}`;
  console.log(`a frame of the savanna: ${(page / window).toFixed(2)} times the window's; ${costs}`);
} else {
  console.log("skipping frames, since Xvfb or xdotool is missing");
}

const megabytes = (/** @type {string[]} */ ...files) =>
  (files.reduce((sum, it) => sum + statSync(it).size, 0) / 1e6).toFixed(2);
ethogram("share", "savanna", "--out", join(folder, "page.html"));
const download = megabytes(...["index.html", "studio.js", "studio.wasm.xz"].map((name) => join(SITE, name)));
console.log(`the site's download: ${download} MB; a shared page: ${megabytes(join(folder, "page.html"))} MB`);

await Promise.all([browser.close(), server.close()]);
rmSync(folder, { recursive: true });
