// Uses the studio's page as a person does: by reading the screen, and with real clicks and keys.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { launch, serve } from "./browser.js";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("playwright-core").BrowserContext} Profile */
/** @typedef {import("../page/protocol.ts").Output["texts"][number]} Text */
/** @typedef {string | RegExp} Words a whole row of text, or a pattern for a part of one */

export const CHECKOUT = resolve(import.meta.dirname, "../..");
const TARGET = resolve(CHECKOUT, process.env.CARGO_TARGET_DIR ?? "target");
export const SITE = join(TARGET, "web/site");
export const PROGRAM = resolve(process.env.ETHOGRAM ?? join(TARGET, "debug/ethogram"));
/** In milliseconds. Only a failure waits this long. */
const PATIENCE = 40_000;

/**
 * Runs the native program.
 * @param {string[]} args
 */
export function ethogram(...args) {
  const env = { ...process.env, ETHOGRAM_WEB: SITE };
  return execFileSync(PROGRAM, args, { encoding: "utf8", env });
}

/**
 * The hash that the native program ends on.
 * @param {string[]} args
 */
export function nativeHash(...args) {
  const hash = /"hash":"(\w+)"/.exec(ethogram("sim", ...args, "--json"))?.[1];
  assert.ok(hash);
  return hash;
}

/**
 * Waits until `look` gives something.
 * @template T
 * @param {() => Promise<T | undefined | null | false>} look
 * @param {() => string | Promise<string>} failure
 * @returns {Promise<T>}
 */
export async function until(look, failure) {
  for (const end = Date.now() + PATIENCE; Date.now() < end;) {
    const found = await look();
    if (found) return found;
    await sleep(50);
  }
  assert.fail(await failure());
}

export class Visitor {
  /** Every address that the page has asked for. @type {string[]} */
  requests = [];
  /** @type {string[]} */
  errors = [];

  /**
   * @param {Page} page
   * @param {string} folder for downloads
   */
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    page.on("request", (request) => this.requests.push(request.url()));
    page.on("pageerror", (error) => this.errors.push(error.message));
    page.on("console", (message) => {
      if (message.type() === "error") this.errors.push(message.text());
    });
  }

  /** @returns {Promise<Text[]>} */
  texts() {
    /** @type {Promise<Text[]>} */
    const texts = this.page.evaluate("window.textOnScreen?.() ?? []");
    // There is none while the page loads.
    return texts.catch(() => []);
  }

  async screen() {
    return (await this.texts()).map((it) => it.text).join("\n");
  }

  /** @param {Words} words */
  async find(words) {
    const isIt = (/** @type {Text} */ { text }) =>
      typeof words === "string" ? text.trim() === words : words.test(text);
    return (await this.texts()).reverse().find(isIt);
  }

  /** @param {Words} words */
  sees(words) {
    const failure = async () =>
      `${String(words)} is not on the screen:\n${await this.screen()}\n${this.errors.join("\n")}`;
    return until(() => this.find(words), failure);
  }

  /** @param {Words} words */
  async losesSightOf(words) {
    await until(
      async () => !(await this.find(words)),
      () => `${String(words)} is still on the screen`,
    );
  }

  /**
   * The middle of some words, once they hold still.
   * @param {Words} words
   * @returns {Promise<[number, number]>}
   */
  async placeOf(words) {
    let { at } = await this.sees(words);
    for (let last = ""; last !== at.join(); { at } = await this.sees(words)) last = at.join();
    const top = (await this.page.locator("canvas").boundingBox())?.y ?? 0;
    return [(at[0] + at[2]) / 2, top + (at[1] + at[3]) / 2];
  }

  /** @param {Words[]} each */
  async click(...each) {
    for (const words of each) await this.page.mouse.click(...(await this.placeOf(words)));
  }

  /** @param {Words[]} each */
  async tap(...each) {
    for (const words of each) await this.page.touchscreen.tap(...(await this.placeOf(words)));
  }

  /**
   * Each has a frame to itself, as a person's keys do.
   * @param {string[]} keys
   */
  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.texts();
      await this.texts();
    }
  }

  /**
   * Types over a row of the script pane.
   * @param {Words} row
   * @param {string} text
   */
  async retype(row, text) {
    await this.click(row);
    await this.press("End", "Shift+Home");
    await this.page.keyboard.type(text);
    await this.sees(text);
  }

  /**
   * Gives the path of what `action` downloads.
   * @param {() => Promise<unknown>} action
   */
  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download", { timeout: PATIENCE }), action()]);
    const path = join(mkdtempSync(join(this.folder, "download-")), download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /**
   * Drags files or folders in from the desktop.
   * @param {string[]} files
   */
  async drop(...files) {
    files.forEach((file) => statSync(file));
    const session = await this.page.context().newCDPSession(this.page);
    for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
      await session.send("Input.dispatchDragEvent", {
        type,
        x: 200,
        y: 200,
        data: { items: [], files, dragOperationsMask: 1 },
      });
    }
  }

  /**
   * The stored files of every project, read straight from the database.
   * @returns {Promise<{ project: string, path: string, text: string }[]>}
   */
  stored() {
    return this.page.evaluate(async () => {
      /** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
      const done = (request) => new Promise((give) => (request.onsuccess = () => give(request.result)));
      const database = await done(indexedDB.open("ethogram"));
      const request = /** @type {IDBRequest<import("../page/storage.ts").StoredFile[]>} */ (
        database.transaction("files").objectStore("files").getAll()
      );
      const files = await done(request);
      database.close();
      return files.map(({ project, path, bytes }) => ({ project, path, text: new TextDecoder().decode(bytes) }));
    });
  }

  /**
   * Waits until a stored file has some text in it.
   * @param {RegExp} path
   * @param {string} text
   */
  hasStored(path, text) {
    const look = async () => (await this.stored()).find((it) => path.test(it.path) && it.text.includes(text));
    return until(look, () => `no stored ${String(path)} has "${text}" in it`);
  }

  /** @param {string} url */
  async go(url) {
    await this.page.goto(url);
    await this.sees(/./);
  }

  /**
   * Drops a project on the page, and opens its script.
   * @param {string} folder
   */
  async bring(folder) {
    await this.drop(folder);
    await this.click("Script");
    await this.sees(/^return agent/);
  }

  async reload() {
    await this.page.reload();
    await this.sees(/./);
  }
}

/** Serves the site, and starts Chromium, for the tests of one file. */
export function stage() {
  /** @type {import("playwright-core").Browser} */
  let browser;
  /** @type {Awaited<ReturnType<typeof serve>>} */
  let server;
  const folder = mkdtempSync(join(tmpdir(), "ethogram-web-"));
  before(async () => {
    readFileSync(join(SITE, "index.html"));
    [browser, server] = await Promise.all([launch(), serve(SITE)]);
  });
  after(async () => {
    await Promise.all([browser.close(), server.close()]);
    rmSync(folder, { recursive: true });
  });
  return {
    folder,
    /** @param {string} [fragment] */
    url: (fragment) => (fragment ? `${server.url}#${fragment}` : server.url),
    /**
     * A tab of a new browser profile, which closes when the test ends.
     * @param {import("node:test").TestContext} test
     * @param {import("playwright-core").BrowserContextOptions} [options]
     */
    visitor: async (test, options) => {
      const permissions = ["clipboard-read", "clipboard-write"];
      const profile = await browser.newContext({ viewport: { width: 1100, height: 640 }, permissions, ...options });
      test.after(() => profile.close());
      return new Visitor(await profile.newPage(), folder);
    },
    /** @param {Visitor} visitor */
    anotherTab: async (visitor) => new Visitor(await visitor.page.context().newPage(), folder),
  };
}
