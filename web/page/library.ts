// The visitor's projects. Only the open one is in the studio's file system, with any that could not yet be stored.

import type { Disk } from "./disk.ts";
import { reason, warn } from "./elements.ts";
import { Mirror } from "./mirror.ts";
import type { Command, Listed } from "./protocol.ts";
import { Storage, type StoredProject } from "./storage.ts";

/** How long to wait before trying again to store something, in milliseconds. */
const RETRY = 5000;

function explain(error: unknown): string {
  const name = error instanceof DOMException ? error.name : "";
  const advice = "Your changes will be lost when this tab closes.";
  if (name === "QuotaExceededError") return `This browser's storage is full. ${advice}`;
  if (name === "VersionError") return `This browser's projects are from a later release of Ethogram. ${advice}`;
  return `This browser refuses to store projects (${reason(error).replace(/\.$/, "")}). ${advice}`;
}

export class Library {
  isConnected = false;
  private storage: Storage | null = null;
  private trouble: string | null = null;
  private readonly examples: Mirror;
  private readonly mirrors = new Map<string, Mirror>();
  private current: Listed | null = null;
  private readonly otherTabs = new BroadcastChannel("ethogram");
  private retry: number | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly send: (command: Command) => void,
  ) {
    this.examples = new Mirror(disk, "/settings/unsaved", "examples", null);
  }

  /** A page that shows only a game never calls it, and so stores nothing. */
  async connect(): Promise<void> {
    this.isConnected = true;
    try {
      this.storage = await Storage.open();
    } catch (error) {
      this.report(explain(error));
    }
    this.otherTabs.onmessage = () => void this.pull();
    await this.pull();
  }

  isKept(id: string): boolean {
    return this.mirrors.get(id)?.isKept ?? false;
  }

  wouldLoseWork(): boolean {
    return this.trouble !== null && this.all().some((it) => it.hasUnstoredWork());
  }

  /** Call it with whatever the studio has open. */
  follow(project: Listed | null): void {
    if (project?.id === this.current?.id && project?.scene === this.current?.scene) return;
    this.current = project;
    if (project) this.mirrorOf(project).describe({ ...project, opened: Date.now() });
    this.push();
  }

  keep(project: Listed): void {
    this.mirrorOf(project).isKept = true;
    this.push();
  }

  /** Puts a project's files in the file system. They stay until the next `push`, unless the studio opens it. */
  async mount(id: string): Promise<Listed | null> {
    const stored = await this.storage?.read(id);
    const project = stored?.project ?? this.mirrors.get(id)?.project;
    if (stored?.project) this.mirrorOf(stored.project).take(stored.project, stored.files);
    return project ? { id, name: project.name, scene: project.scene } : null;
  }

  async delete(id: string): Promise<void> {
    this.unmount(id);
    await this.storage?.delete(id);
    this.otherTabs.postMessage(null);
    this.push();
    await this.list();
  }

  /** Stores whatever has changed. */
  push(): void {
    void Promise.allSettled(this.all().map((mirror) => mirror.push(this.storage))).then((outcomes) => {
      const failure = outcomes.find((it) => it.status === "rejected");
      const written = outcomes.flatMap((it) => (it.status === "fulfilled" && it.value ? [[...it.value]] : []));
      clearTimeout(this.retry);
      if (failure) this.report(explain(failure.reason));
      else if (this.storage && !this.wouldLoseWork()) this.report(null);
      if (this.storage && this.trouble) this.retry = window.setTimeout(() => this.push(), RETRY);
      for (const [id, mirror] of this.mirrors) {
        if (id !== this.current?.id && !mirror.hasUnstoredWork()) this.unmount(id);
      }
      if (written.length > 0) this.otherTabs.postMessage(null);
      for (const [path, aside] of written.flat()) {
        this.send({ refuse: `another tab has just saved ${path}, so this tab's version is kept as ${aside}` });
      }
      return written.flat().length > 0 ? this.pull() : this.list();
    });
  }

  /** Takes in what other tabs have stored. */
  async pull(): Promise<void> {
    for (const mirror of this.all()) {
      const stored = await this.storage?.read(mirror.id).catch(() => undefined);
      const wasKept = mirror.isKept;
      if (stored && this.all().includes(mirror)) mirror.take(stored.project, stored.files);
      if (wasKept && !mirror.isKept)
        this.send({ refuse: "another tab has deleted this project; change it to keep it" });
    }
    await this.list();
  }

  private async list(): Promise<void> {
    const stored = (await this.storage?.projects().catch(() => undefined)) ?? [];
    const here = [...this.mirrors.values()].flatMap((it) => (it.isKept && it.project ? [it.project] : []));
    const projects = new Map([...stored, ...here].map((it): [string, StoredProject] => [it.id, it]));
    this.send({ list: [...projects.values()].sort((a, b) => b.opened - a.opened) });
  }

  private all(): Mirror[] {
    return [this.examples, ...this.mirrors.values()];
  }

  private mirrorOf({ id, name, scene }: Listed): Mirror {
    const project = { id, name, scene, opened: Date.now() };
    const mirror = this.mirrors.get(id) ?? new Mirror(this.disk, `/projects/${id}`, id, project);
    this.mirrors.set(id, mirror);
    return mirror;
  }

  private unmount(id: string): void {
    this.mirrors.delete(id);
    this.disk.remove(`/projects/${id}`);
  }

  private report(trouble: string | null): void {
    warn((this.trouble = trouble));
  }
}
