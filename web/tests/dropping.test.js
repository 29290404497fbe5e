// What comes from outside: dropped files and links, good and bad.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { SCENE, duck, pond } from "./projects.js";
import { CHECKOUT, ethogram, stage } from "./visitor.js";

const { url, visitor, folder } = stage();
const FROZEN = join(CHECKOUT, "tests/frozen");

/**
 * @param {string} name
 * @param {string | Uint8Array} contents
 */
function file(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

void test("a zip, a save, a replay and a script can be dropped", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  ethogram("sim", "guards", "--seconds", "40", "--save", join(folder, "late.save"));
  await me.drop(join(folder, "late.save"));
  await me.sees(/^4\d\.\d\d s$/);
  await me.sees(/^guards/);

  await me.drop(join(FROZEN, "game/yard.replay"));
  await me.sees(/^yard/);

  await me.drop(join(FROZEN, "sharing/pond.zip"));
  await me.sees(/made a project in this browser, called pond/);

  await me.bring(pond(folder, {}, "mere"));
  await me.drop(file("duck.lua", duck("A newer duck.")));
  await me.sees("-- A newer duck.");
  await me.hasStored(/duck.lua.mine$/, "-- A duck.");
  assert.deepEqual(me.errors, []);
});

void test("the file picker opens a folder", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  const [picker] = await Promise.all([me.page.waitForEvent("filechooser"), me.click("Open a folder…")]);
  await picker.setFiles(pond(folder, { ".git/config": "private" }));
  await me.hasStored(/^behaviours\/duck.lua$/, "A duck.");
  assert.equal((await me.stored()).length, 2);
});

void test("what is damaged, too large or leads outside is refused, and the open project stays", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  await me.bring(pond(folder));
  const [address, zip] = [me.page.url(), join(folder, "outside.zip")];
  const writeZip = "import sys, zipfile; zipfile.ZipFile(sys.argv[1], 'w').writestr('../a.ron', 'Scene()')";
  execFileSync("python3", ["-c", writeZip, zip]);
  for (const [path, words] of /** @type {const} */ ([
    [zip, /outside/],
    [file("cut.zip", readFileSync(join(FROZEN, "sharing/pond.zip")).subarray(0, 300)), /cut\.zip/],
    [file("huge.zip", new Uint8Array(65 << 20)), /larger than the limit/],
    [file("not.save", "text"), /not a saved game/],
    [file("letter.docx", "text"), /cannot use letter.docx/],
  ])) {
    await me.drop(path);
    await me.sees(words);
  }
  const link = readFileSync(join(FROZEN, "sharing/studio_1.link"), "utf8").trim();
  for (const [fragment, words] of /** @type {const} */ ([
    [link.slice(0, 200), /cut short/],
    [link.replace("=1.", "=99."), /newer|later/],
    ["project=0123", /another browser/],
    ["example=../x", /no example called/],
  ])) {
    await me.page.goto(url(fragment));
    await me.sees(words);
    assert.equal(me.page.url(), address);
  }
  await me.sees("-- A duck.");
  assert.deepEqual(me.errors, []);
});

void test("a project's names, scripts and sprites stay data, and reach nothing", async (t) => {
  const markup = `</script><script>document.title = "taken"</script><img src="${url()}spy">`;
  const project = pond(
    folder,
    {
      "scenes/a'&lt;b.ron": SCENE,
      "behaviours/duck.lua": `-- ${markup}\nprint([[${markup}]])\nreturn agent { look = { sprite = "duck.svg" } }`,
      "behaviours/duck.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(1)">
        <script>alert(1)</script><image href="${url()}spy.png" width="9" height="9"/><rect width="5" height="5"/></svg>`,
    },
    "a'&lt;b",
  );
  const [me, page] = [await visitor(t), join(folder, "stranger.html")];
  ethogram("share", join(project, "scenes/a'&lt;b.ron"), "--out", page);
  me.page.on("dialog", () => me.errors.push("a script has run"));
  await me.go(pathToFileURL(page).href);
  await me.click("Console");
  await me.sees(/<\/script>/);
  assert.equal(await me.page.title(), "a__lt_b – Ethogram");
  assert.equal(await me.page.locator("img, svg").count(), 0);
  assert.deepEqual([me.requests, me.errors], [[pathToFileURL(page).href], []]);
});

void test("a project cannot read another's files, even if it knows where they are", async (t) => {
  const me = await visitor(t);
  await me.go(url());
  await me.bring(pond(folder, { "secret.map": "type octile\nheight 1\nwidth 1\nmap\n.\n" }));
  const { project } = await me.hasStored(/secret.map/, "octile");
  await me.click("File", "Start page", "savanna");
  await me.sees(/^savanna/);
  await me.drop(pond(folder, { "scenes/pond.ron": `Scene(level: (file: "../../${project}/secret.map"))` }));
  await me.sees(/^error: .*(find|no such|no level)/);
});
