// What a frame of the savanna costs on a page's thread, relative to the same frame in the native program. The native
// one is given the very commands that the page sent. It draws to no screen, so it costs less than the window does.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch, serve } from "../../web/tests/browser.js";
import { SITE, Visitor, ethogram, until } from "../../web/tests/visitor.js";

const [ROUNDS, FRAMES] = [5, 240];

/** Each frame lasts a sixtieth of a second, however slow the graphics are. Every command is noted. */
const INSTRUMENTS = `{
  const [stringify, request] = [JSON.stringify, requestAnimationFrame];
  let now = 0;
  window.commands = [];
  JSON.stringify = (value, replacer) => {
    const text = stringify(value, replacer);
    if (replacer) commands.push(text);
    return text;
  };
  performance.now = () => now;
  window.requestAnimationFrame = (draw) => request(() => draw((now += 1000 / 60)));
}`;

const [browser, server, folder] = [await launch(), await serve(SITE), mkdtempSync(join(tmpdir(), "ethogram-"))];

async function round() {
  const me = new Visitor(await browser.newPage({ viewport: { width: 1280, height: 720 } }), folder);
  await me.page.addInitScript(INSTRUMENTS);
  await me.go(`${server.url}#example=savanna`);
  for (let nth = 0; !(await me.find("Params")); nth++) {
    await me.page.mouse.click(200 + ((nth * 137) % 800), 150 + ((nth * 71) % 400));
  }
  await me.click("Script");
  const session = await me.page.context().newCDPSession(me.page);
  await session.send("Performance.enable");
  const sent = async () => Number(await me.page.evaluate("commands.length"));
  const sample = async (/** @type {number} */ count) => {
    await until(
      async () => (await sent()) >= count,
      () => "the page has stopped",
    );
    const [{ metrics }, frames] = await Promise.all([session.send("Performance.getMetrics"), sent()]);
    return { seconds: metrics.find((it) => it.name === "ThreadTime")?.value ?? NaN, frames };
  };
  const start = await sample((await sent()) + 60);
  const end = await sample(start.frames + FRAMES);
  const [file, frames] = [join(folder, "commands"), end.frames - start.frames];
  writeFileSync(file, String(await me.page.evaluate(`commands.slice(0, ${end.frames}).join("\\n")`)));
  await me.page.close();
  const native = Number(execFileSync(process.env.NATIVE_PAGE ?? "", ["--replay", file, String(frames)]));
  return { native, ratio: (1e3 * (end.seconds - start.seconds)) / frames / native };
}

const rounds = [];
while (rounds.length < ROUNDS) rounds.push(await round());
const median = rounds.sort((a, b) => a.ratio - b.ratio)[ROUNDS >> 1];
console.log(
  `a frame of the savanna: ${median?.ratio.toFixed(2) ?? ""} times the native ${median?.native.toFixed(2) ?? ""} ms`,
);

const megabytes = (/** @type {string[]} */ ...files) =>
  (files.reduce((sum, it) => sum + statSync(it).size, 0) / 1e6).toFixed(2);
ethogram("share", "savanna", "--out", join(folder, "page.html"));
const download = megabytes(...["index.html", "studio.js", "studio.wasm.xz"].map((name) => join(SITE, name)));
console.log(`the site's download: ${download} MB; a shared page: ${megabytes(join(folder, "page.html"))} MB`);

await Promise.all([browser.close(), server.close()]);
rmSync(folder, { recursive: true });
