// Nothing that a visitor has made is lost, or replaced by someone else's.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pond } from "./projects.js";
import { CHECKOUT, ethogram, stage, until } from "./visitor.js";

const { url, visitor, anotherTab, folder } = stage();
const FROZEN = join(CHECKOUT, "tests/frozen/sharing");

/**
 * Both tabs end with the duck's script open. Gives the second.
 * @param {import("./visitor.js").Visitor} first
 */
async function openInTwoTabs(first) {
  await first.go(url());
  await first.bring(pond(folder));
  await first.hasStored(/duck.lua$/, "A duck.");
  const second = await anotherTab(first);
  await second.go(first.page.url());
  await second.click("Script");
  return second;
}

void test("two tabs on one project see each other's saves, and keep their own typing", async (t) => {
  const first = await visitor(t);
  const second = await openInTwoTabs(first);
  await second.retype("-- A duck.", "-- From the second tab.");
  await first.retype(/^local note/, "local note = 1");
  await first.press("Control+s");
  await second.sees("local note = 1");
  await second.press("Control+s");
  await first.sees("-- From the second tab.");
  await first.hasStored(/duck.lua$/, "-- From the second tab.\nlocal note = 1\n");
});

void test("of two saves that cross, one stands and the other is kept beside it", async (t) => {
  const first = await visitor(t);
  // Neither tab hears of the other's save, as when both come in the same instant.
  await first.page.context().addInitScript(() => (BroadcastChannel.prototype.postMessage = () => undefined));
  const second = await openInTwoTabs(first);
  for (const [tab, text] of /** @type {const} */ ([
    [first, "-- First."],
    [second, "-- Second."],
  ])) {
    await tab.retype("-- A duck.", text);
    await tab.press("Control+s");
    await tab.hasStored(/duck.lua(.*mine)?$/, text);
  }
  await second.sees(/another tab has just saved/);
  await second.sees("-- First.");
  await first.hasStored(/duck.lua$/, "-- First.");
});

void test("a link opens as a new project, which is stored only once it is changed", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  await me.bring(pond(folder));
  await me.click("File", "Copy a link to the project");
  await me.sees(/copied a link/);
  const link = await me.page.evaluate(() => navigator.clipboard.readText());
  await me.retype("-- A duck.", "-- My own.");
  await me.press("Control+s");
  const own = await me.hasStored(/duck.lua$/, "My own.");

  await me.page.goto(link);
  await me.losesSightOf("-- My own.");
  await me.reload();
  await me.click("Script");
  await me.sees("-- A duck.");
  assert.deepEqual(new Set((await me.stored()).map((it) => it.project)), new Set([own.project]));
  await me.retype("-- A duck.", "-- From the link.");
  await me.press("Control+s");
  assert.notEqual((await me.hasStored(/duck.lua$/, "From the link.")).project, own.project);
  await me.reload();
  await me.click("Script");
  await me.sees("-- From the link.");
  await me.click("File", "Start page", "pond");
  await me.sees("-- My own.");

  await me.click("File", "Start page");
  await me.click("…", "Delete…", "Delete");
  await me.losesSightOf("pond_2");
  assert.deepEqual(new Set((await me.stored()).map((it) => it.project)), new Set([own.project]));
  assert.deepEqual(me.errors, []);
});

void test("full storage is reported until there is room, and nothing is lost meanwhile", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  const [session, origin] = [await me.page.context().newCDPSession(me.page), new URL(url()).origin];
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await me.bring(pond(folder));
  await me.page.getByText("This browser's storage is full").waitFor();
  await me.click("File", "Start page", "savanna", "File", "Start page", "pond");
  const zip = await me.download(() => me.page.getByText("Download a zip").click());
  assert.match(ethogram("sim", zip, "--ticks", "1"), /duck/);
  await session.send("Storage.overrideQuotaForOrigin", { origin });
  await me.hasStored(/duck.lua$/, "A duck.");
  await me.page.getByRole("alert").waitFor({ state: "hidden" });
});

void test("where storage is refused the studio works, says so, and asks before the tab closes", async (t) => {
  const me = await visitor(t);
  await me.page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("Access is denied.", "SecurityError");
    };
  });
  await me.go(url());
  await me.page.getByText("refuses to store projects (Access is denied)").waitFor();
  await me.bring(pond(folder));
  await me.retype("-- A duck.", "-- Changed.");
  await me.press("Control+s");
  await me.sees(/saved behaviours/);
  const [question] = await Promise.all([me.page.waitForEvent("dialog"), me.page.close({ runBeforeUnload: true })]);
  assert.equal(question.type(), "beforeunload");
  await question.accept();
});

void test("an example's unsaved changes are offered to a later tab", async (t) => {
  const first = await visitor(t);
  await first.go(url("example=basics"));
  await first.click("Script");
  await first.retype(/^return agent/, "return agent { -- mine");
  await first.hasStored(/\.unsaved$/, "-- mine");
  const second = await anotherTab(first);
  await first.page.close();
  await second.go(url("example=basics"));
  await second.click("Restore");
  await second.sees("return agent { -- mine");
});

void test("storage from the first release opens whole", async (t) => {
  const me = await visitor(t);
  await me.page.route("**/blank", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await me.page.goto(`${url()}blank`);
  await me.page.evaluate(
    async (json) => {
      /** @type {(text: string) => { version: number, projects: object[], files: { bytes: string }[] }} */
      const parse = JSON.parse;
      const { version, projects, files } = parse(json);
      const request = indexedDB.open("ethogram", version);
      request.onupgradeneeded = () => {
        const projectStore = request.result.createObjectStore("projects", { keyPath: "id" });
        const fileStore = request.result.createObjectStore("files", { keyPath: ["project", "path"] });
        for (const project of projects) projectStore.put(project);
        for (const file of files) fileStore.put({ ...file, bytes: new TextEncoder().encode(file.bytes) });
      };
      await new Promise((done) => (request.onsuccess = done));
      request.result.close();
    },
    readFileSync(join(FROZEN, "storage_1.json"), "utf8"),
  );
  await me.go(url());
  await me.click("pond", "Restore");
  await me.sees("-- Saved in the first release.");
  await me.sees('local note = "typed"');
  await me.click("File", "Start page");
  await me.page.goto(url("example=basics"));
  await me.sees(/^Unsaved from last time: behaviours\/lure.lua/);
});

void test("links from the first release open", async (t) => {
  const me = await visitor(t);
  const link = (/** @type {string} */ name) => url(readFileSync(join(FROZEN, name), "utf8").trim());
  await me.go(link("studio_1.link"));
  await me.sees("Script");
  await me.page.goto(link("play_1.link"));
  const isTheGame = async () => (await me.page.title()).startsWith("pond") && !(await me.find("Script"));
  await until(isTheGame, () => me.screen());
  assert.deepEqual(me.errors, []);
});
