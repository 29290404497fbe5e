// The running studio: its frames, and what it asks the page to do.

import { Address, asksForOnlyTheGame, reloadAtTheStartPage } from "./address.ts";
import { Disk } from "./disk.ts";
import { canvas, reason, rescue, showFailure } from "./elements.ts";
import type { Events } from "./events.ts";
import { Gamepads } from "./gamepads.ts";
import { Keyboard, copyText } from "./keyboard.ts";
import { Library } from "./library.ts";
import type { Painter } from "./painter.ts";
import { listenToPointers } from "./pointer.ts";
import type { Command, InputEvent, Output, Point, Reply, Request, State } from "./protocol.ts";
import { type Runtime, runtimeFiles } from "./runtime.ts";
import { INBOX, type Incoming, listenForDrops, pick, readIncoming, sendDownloads } from "./transfers.ts";

/** The world is drawn by the processor, so a screen with more pixels than 4K is drawn at a lower density. */
const MOST_PIXELS = 3840 * 2160;
/** The least time between frames, in milliseconds. A faster screen shows each frame twice. */
const SHORTEST_FRAME = 10;
const IS_MAC = /Mac|iPhone|iPad/.test(navigator.userAgent);

export class Studio implements Events {
  private readonly disk: Disk;
  private readonly library: Library;
  private readonly address: Address;
  private readonly keyboard = new Keyboard(this);
  private readonly gamepads = new Gamepads();
  private waiting: InputEvent[] = [];
  private state: State;
  private hasStopped = false;
  private lastFrame = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly painter: Painter,
  ) {
    this.state = runtime.call("showStartPage").state;
    this.disk = new Disk(runtime.module.FS);
    this.library = new Library(this.disk, (command) => this.send(command));
    this.address = new Address(this.library, (command) => this.send(command).state);
  }

  async start(): Promise<void> {
    if (location.protocol.startsWith("http")) this.send({ setAddress: location.href.replace(/#.*/, "") });
    if (!asksForOnlyTheGame()) await this.library.connect();
    await this.address.open();
    // A link to a game that was refused leaves the whole studio.
    if (this.state.isAtStart && !this.library.isConnected) await this.library.connect();
    listenToPointers(this);
    listenForDrops((files) => this.take(files));
    rescue.onclick = () => this.send({ downloadProject: null });
    this.listenForLeaving();
    // A paused studio draws nothing until it is given an event.
    canvas.addEventListener("webglcontextrestored", () => this.add({ focus: document.hasFocus() }));
    const loop = (now: number): void => {
      if (this.hasStopped) return;
      requestAnimationFrame(loop);
      if (now - this.lastFrame < SHORTEST_FRAME) return;
      this.lastFrame = now;
      if (this.state.isPlayed && document.hasFocus()) this.gamepads.poll(this);
      this.flush();
    };
    requestAnimationFrame(loop);
  }

  add(...events: InputEvent[]): void {
    this.waiting.push(...events);
  }

  flush(listsText = false): Output | null {
    const { largestTexture } = this.painter;
    const bounds = canvas.getBoundingClientRect();
    const [width, height] = [Math.max(bounds.width, 1), Math.max(bounds.height, 1)];
    const most = Math.min(largestTexture / Math.max(width, height), Math.sqrt(MOST_PIXELS / (width * height)));
    const scale = Math.min(devicePixelRatio, most);
    const size: Point = [Math.max(Math.round(width * scale), 1), Math.max(Math.round(height * scale), 1)];
    const [time, hasFocus, events] = [performance.now() / 1000, document.hasFocus(), this.waiting.splice(0)];
    const frame = { time, size, scale, largestTexture, hasFocus, isMac: IS_MAC, events, listsText };
    const { output } = this.send({ frame }, (output) =>
      this.painter.paint(output.painting, this.runtime.view, size, scale),
    );
    if (output) {
      canvas.style.cursor = output.cursor;
      this.keyboard.follow(output);
    }
    return output;
  }

  /** `paint` comes first, since the studio's memory changes with the next command. */
  private send(command: Command, paint?: (output: Output) => void): Reply {
    let reply: Reply = { state: this.state, requests: [], output: null };
    try {
      if (!this.hasStopped) reply = this.runtime.call(command);
    } catch (error) {
      this.stop(error);
    }
    if (reply.output) paint?.(reply.output);
    this.state = reply.state;
    this.library.follow(reply.state.project);
    for (const request of reply.requests) {
      this.answer(request).catch((error: unknown) => this.send({ refuse: `that has failed: ${reason(error)}` }));
    }
    if (this.disk.takeChange()) {
      sendDownloads(this.disk);
      this.library.push();
    }
    this.address.follow(this.state);
    return reply;
  }

  private stop(error: unknown): void {
    this.hasStopped = true;
    console.error(error);
    const words = `Ethogram has stopped, through a fault of its own: ${reason(error)}.`;
    const remedy = { name: "Go to the start page", action: reloadAtTheStartPage };
    showFailure(`${words}\nWhatever this browser has stored is safe.`, remedy);
  }

  private async answer(request: Request): Promise<void> {
    switch (request.to) {
      case "keep": {
        this.library.keep(request);
        return;
      }
      case "delete":
        return this.library.delete(request.id);
      case "open":
      case "download": {
        const project = await this.library.mount(request.id);
        if (!project) throw new Error(`${request.name} has been deleted`);
        this.send(request.to === "open" ? { openProject: project } : { downloadProject: project });
        return;
      }
      case "pickFiles":
      case "pickFolder": {
        pick(request.to === "pickFolder", (files) => this.take(files));
        return;
      }
      case "copy":
        if (await copyText(request.text)) this.send({ tell: `copied a link of ${request.text.length} characters` });
        else prompt("This browser does not let the page copy the link. Copy it from here:", request.text);
        return;
      case "fetchRuntime": {
        this.deliver(await runtimeFiles(), { downloadPage: { play: request.play } });
        return;
      }
    }
  }

  private deliver(files: Map<string, Uint8Array>, command: Command): void {
    for (const [path, bytes] of files) this.disk.write(`${INBOX}/${path}`, bytes);
    this.send(command);
  }

  private take(incoming: Incoming): void {
    if (this.state.isOnlyTheGame) return;
    readIncoming(incoming, this.state.limits)
      .then((files) => this.deliver(files, "takeDrop"))
      .catch((error: unknown) => this.send({ refuse: `cannot open that: ${reason(error)}` }));
  }

  /** The last keys may be waiting for a frame that never comes. */
  private hide(): void {
    if (this.waiting.length > 0) this.flush();
    this.send("hide");
  }

  private listenForLeaving(): void {
    addEventListener("pagehide", () => this.hide());
    addEventListener("beforeunload", (event) => {
      this.hide();
      if (this.library.wouldLoseWork()) event.preventDefault();
    });
    document.addEventListener("visibilitychange", () => {
      if (document.hidden) {
        this.keyboard.loseFocus();
        this.hide();
      } else {
        // A tab that was frozen has missed the other tabs' messages.
        void this.library.pull();
      }
    });
  }
}
