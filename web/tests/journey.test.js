// A new visitor's way from the gallery to a page that they can send.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { SITE, ethogram, nativeHash, stage, until } from "./visitor.js";

const { url, visitor, folder } = stage();

/** @param {import("./visitor.js").Visitor} me */
const seconds = async (me) => Number.parseFloat((await me.sees(/^\d+\.\d\d s$/)).text);

/**
 * @param {import("./visitor.js").Visitor} me
 * @param {number} more
 */
async function letRun(me, more) {
  const start = await seconds(me);
  await until(
    async () => (await seconds(me)) >= start + more,
    () => "the run has stopped",
  );
}

void test("the gazelle is edited, broken, repaired, kept across a reload, and shared", async (t) => {
  const me = await visitor(t, { viewport: { width: 1280, height: 720 } });
  await me.go(url());
  await me.click("savanna", "Script");
  await me.retype(/^ *sprint = /, "sprint = { 290 },");
  await me.press("Control+s");
  await me.sees(/saved behaviours\/gazelle.lua/);
  // The example has become a project, under the same cursor.
  await me.page.keyboard.type(" -- quick");
  await me.sees("sprint = { 290 }, -- quick");

  await me.retype(/^ *sprint = /, "sprint = = 1,");
  await me.press("Control+s");
  await me.sees(/^error: /);
  await letRun(me, 0.2);
  await me.retype(/^ *sprint = /, "sprint = { 280 },");
  await me.press("Control+s");
  await me.losesSightOf(/^error: /);

  // What is typed and not saved comes back too.
  await me.retype(/^ *tags = /, "tags = { 'prey', 'shy' },");
  await me.reload();
  await me.sees("tags = { 'prey', 'shy' },");
  await me.sees("sprint = { 280 },");
  assert.equal(await me.page.title(), "my_savanna – Ethogram");

  const zip = await me.download(() => me.click("File", "Download the project as a zip"));
  const asEdited = nativeHash(zip, "--ticks", "900");
  assert.equal(asEdited, nativeHash("savanna", "--ticks", "900", "--set", "gazelle.sprint=280"));
  assert.notEqual(asEdited, nativeHash("savanna", "--ticks", "900"));

  const page = await me.download(() => me.click("File", "Download a page with the project"));
  const colleague = await visitor(t, { offline: true, viewport: { width: 1280, height: 720 } });
  await colleague.go(pathToFileURL(page).href);
  await colleague.click("Script");
  await colleague.sees("sprint = { 280 },");
  await letRun(colleague, 0.2);
  assert.deepEqual(colleague.requests, [pathToFileURL(page).href]);

  const again = await colleague.download(() => colleague.click("File", "Download a page with the project"));
  assert.ok(readFileSync(again).equals(readFileSync(page)));
  assert.deepEqual([...me.errors, ...colleague.errors], []);
});

void test("the heist is played, and the native program repeats the game from its recording", async (t) => {
  const me = await visitor(t);
  await me.go(url("example=heist"));
  await me.sees(/^Keys go to the game/);
  await me.page.keyboard.down("w");
  await letRun(me, 0.5);
  await me.page.keyboard.up("w");
  await me.page.keyboard.down("d");
  await letRun(me, 0.3);
  // Chromium keeps a driven page in focus, so this is the event that another window would cause.
  await me.page.evaluate(() => dispatchEvent(new FocusEvent("blur")));
  await letRun(me, 0.5);
  const stopped = await seconds(me);
  await me.press("Escape", "Space");

  const recording = await me.download(() => me.press("k"));
  const cues = [...readFileSync(recording, "utf8").matchAll(/^([\d.]+) +((?:down|up) \w+)/gm)];
  assert.deepEqual(
    cues.map((it) => it[2]),
    ["down w", "up w", "down d", "up d"],
  );
  assert.ok(Number(cues[3]?.[1]) < stopped - 0.2, "D was held until Esc");

  const save = await me.download(() => me.press("e"));
  const tick = Number(/\d+/.exec(basename(save))?.[0]);
  const played = nativeHash("heist", "--input", recording, "--ticks", String(tick + 1));
  assert.equal(nativeHash("heist", "--resume", save, "--input", recording, "--ticks", "1"), played);
  assert.deepEqual(me.errors, []);
});

void test("a game is shared alone, in the same file as the command makes", async (t) => {
  const [me, page] = [await visitor(t), join(folder, "heist.html")];
  ethogram("share", "heist", "--out", page, "--play");
  await me.go(url("example=heist"));
  const mine = await me.download(() => me.click("File", "Download a page with the game alone"));
  assert.ok(readFileSync(mine).equals(readFileSync(page)));
  await me.page.close();

  const player = await visitor(t, { offline: true });
  await player.go(pathToFileURL(page).href);
  await player.sees(/WASD/);
  assert.doesNotMatch(await player.screen(), /File|Script/);
  await player.press("w");
  await player.losesSightOf(/WASD/);
  assert.deepEqual(await player.page.evaluate(() => indexedDB.databases()), []);
  assert.deepEqual(player.errors, []);
});

void test("the level editor, what-if and rewinding work, and Back returns to the start page", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  await me.click("New project…", "Create");
  await me.click("Obstacle");
  await me.page.mouse.move(400, 300);
  await me.page.mouse.down();
  await me.page.mouse.move(440, 340, { steps: 4 });
  await me.page.mouse.up();
  await me.press("Control+s");
  await me.hasStored(/level.ron$/, "obstacles");

  await me.page.goBack();
  await me.sees("my_game");
  await me.click("savanna");
  await letRun(me, 1.5);
  await me.click("What if");
  await me.sees(/^In 4 s: /);
  const before = await seconds(me);
  await me.press("ArrowLeft");
  await me.sees(`${(before - 1).toFixed(2)} s`);
  assert.deepEqual(me.errors, []);
});

void test("the download is at most 5 MB, and a shared page at most 8 MB", () => {
  const sizes = ["index.html", "studio.js", "studio.wasm.xz"].map((name) => statSync(join(SITE, name)).size);
  assert.ok(sizes.reduce((a, b) => a + b) <= 5e6, String(sizes));
  ethogram("share", "hamlet", "--out", join(folder, "hamlet.html"));
  assert.ok(statSync(join(folder, "hamlet.html")).size <= 8e6);
});
