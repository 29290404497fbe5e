// It behaves as a page should.

import assert from "node:assert/strict";
import { test } from "node:test";
import { duck, pond } from "./projects.js";
import { stage, until } from "./visitor.js";

const { url, visitor, folder } = stage();

void test("the canvas follows the window's size at the screen's density, and the wheel scrolls", async (t) => {
  const me = await visitor(t, { deviceScaleFactor: 2, viewport: { width: 920, height: 400 } });
  await me.go(url());
  const size = () =>
    me.page.locator("canvas").evaluate((it) => `${it.getAttribute("width")}x${it.getAttribute("height")}`);
  assert.equal(await size(), "1840x800");
  await me.page.setViewportSize({ width: 940, height: 300 });
  await until(async () => (await size()) === "1880x600", size);
  await me.page.mouse.move(...(await me.placeOf("savanna")));
  await me.page.mouse.wheel(0, 400);
  await me.losesSightOf("savanna");
});

void test("the clipboard, an input method and letters of other scripts reach the file", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  await me.bring(pond(folder));
  await me.click("-- A duck.");
  await me.press("End", "Shift+Home", "Control+c");
  assert.equal(await me.page.evaluate(() => navigator.clipboard.readText()), "-- A duck.");
  await me.page.evaluate(() => navigator.clipboard.writeText("-- утка "));
  await me.press("Control+v");
  const session = await me.page.context().newCDPSession(me.page);
  for (const text of ["k", "か", "かも"]) {
    await session.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
    await me.sees(`-- утка ${text}`);
  }
  await me.page.keyboard.insertText("鴨");
  await me.page.keyboard.type(" เป็ด é 🦆");
  await me.sees(/🦆/u);
  await me.press("Control+s");
  await me.hasStored(/duck.lua$/, "-- утка 鴨 เป็ด é 🦆\nlocal note");
  assert.deepEqual(me.errors, []);
});

void test("on a phone, fingers choose an agent and move its slider", async (t) => {
  const me = await visitor(t, { hasTouch: true, isMobile: true, viewport: { width: 390, height: 700 } });
  await me.go(url());
  await me.drop(pond(folder));
  await me.sees(/^pond/);
  await me.page.touchscreen.tap(195, 350);
  const [, y] = await me.placeOf("pace");
  const session = await me.page.context().newCDPSession(me.page);
  for (const x of [150, 165, 190, 220]) {
    await session.send("Input.dispatchTouchEvent", {
      type: x === 150 ? "touchStart" : "touchMove",
      touchPoints: [{ x, y }],
    });
    await me.texts();
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await me.hasStored(/\.unsaved$/, '"pace"');
  assert.deepEqual(me.errors, []);
});

void test("a script that runs away, or takes all the memory, is stopped and the page lives", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  await me.bring(
    pond(folder, { "behaviours/duck.lua": duck("A duck.").replace("-- nothing", "local T = {}\n-- nothing") }),
  );
  /** @type {import("./visitor.js").Words} */
  let row = "-- nothing";
  for (const [line, words] of /** @type {const} */ ([
    ["while true do end", /^error: .*(too long|endless|still running)/],
    ["for i=1,99 do T[i]=buffer.create(1e8) end", /^error: .*memory/],
  ])) {
    await me.retype(row, line);
    await me.press("Control+s");
    await me.sees(words);
    await me.retype(line, (row = "-- repaired"));
    await me.press("Control+s");
    await me.losesSightOf(/^error: /);
  }
  assert.deepEqual(me.errors, []);
});

void test("it shows its progress, and says what a browser lacks or a server withholds", async (t) => {
  const me = await visitor(t);
  const session = await me.page.context().newCDPSession(me.page);
  const slowly = { offline: false, latency: 0, downloadThroughput: 1e6, uploadThroughput: -1 };
  await session.send("Network.emulateNetworkConditions", slowly);
  await me.page.goto(url());
  const share = () => me.page.locator("progress").evaluate((/** @type {HTMLProgressElement} */ bar) => bar.position);
  const isPartWay = async () => Math.abs((await share()) - 0.5) < 0.45;
  await until(isPartWay, () => "the bar has not moved");

  await me.page.route("**/studio.wasm*", (route) => route.fulfill({ status: 404 }));
  await me.page.reload();
  await me.page.getByText("the server answered 404").waitFor();

  await me.page.addInitScript("HTMLCanvasElement.prototype.getContext = () => null; delete window.WebAssembly");
  await me.page.reload();
  await me.page.getByText(/lacks WebAssembly.* and WebGL 2/).waitFor();
});

void test("the picture comes back after the browser has taken its graphics away", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  await me.drop(pond(folder));
  await me.sees(/^pond/);
  const look = () => me.page.screenshot({ clip: { x: 0, y: 0, width: 700, height: 400 } });
  const before = await look();
  await me.page.evaluate(async () => {
    const canvas = document.querySelector("canvas");
    const graphics = canvas?.getContext("webgl2")?.getExtension("WEBGL_lose_context");
    const next = (/** @type {string} */ name) =>
      new Promise((done) => canvas?.addEventListener(name, () => setTimeout(done)));
    await Promise.all([next("webglcontextlost"), Promise.resolve(graphics?.loseContext())]);
    await Promise.all([next("webglcontextrestored"), Promise.resolve(graphics?.restoreContext())]);
  });
  await until(
    async () => (await look()).equals(before),
    () => "the picture has changed",
  );
});
